// Drawing derivations: words, their marks, and the arcs over gaps.

import { shared, spelt } from "./derivation.js";
import { element, label } from "./dom.js";
import { TAG, tagged } from "./tags.js";

const COLOURS = 5;
const SVG = "http://www.w3.org/2000/svg";
export const MARKS = {
  unknown: "The model does not know this word.",
  dropped: "Nothing in the suggestion seems to translate this word.",
  doubtful: "The model is unsure of this word.",
  improved: "Changed by what you confirmed.",
};

// The first letter is a poor guide, as in a Hebrew sentence that starts with "iPhone".
export function direction(text) {
  const words = text.replace(TAG, "");
  const rightToLeft = words.match(/[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/gu)?.length ?? 0;
  return 2 * rightToLeft > (words.match(/\p{L}/gu)?.length ?? 0) ? "rtl" : "ltr";
}

// A side's words and what lies between them. From the offset `typed` on, the text is grey.
export function wordViews({ text, words }, gappedSegments, typed = Infinity) {
  const piece = (start, end) => {
    const cut = Math.min(Math.max(typed, start), end);
    if (cut === end) return tagged(text.slice(start, end));
    const grey = element("span", { className: "grey" }, ...tagged(text.slice(cut, end)));
    // The typed text must wrap as it does in the field above it, which knows nothing of the rest.
    return [...tagged(text.slice(start, cut)), ...(cut === typed ? [element("wbr")] : []), grey];
  };
  const views = words.flatMap(({ start, end, segment, mark }, at) => {
    const word = element("span", { className: "word" }, ...piece(start, end));
    Object.assign(word.dataset, { at, segment });
    if (gappedSegments.includes(segment)) word.dataset.colour = gappedSegments.indexOf(segment) % COLOURS;
    if (mark) [word.dataset.mark, word.title] = [mark, MARKS[mark]];
    return [...piece(words[at - 1]?.end ?? 0, start), word];
  });
  return [...views, ...piece(words.at(-1)?.end ?? 0, text.length)];
}

// Joins the parts of each gapped bi-segment, where they stand on the same line of the screen.
export function drawArcs(roots) {
  const sides = roots.flatMap((root) => [...root.querySelectorAll(".side:has([data-colour])")]);
  for (const [side, drawing] of sides.map((each) => [each, arcsOf(each)])) {
    side.querySelector("svg")?.remove();
    side.append(drawing);
  }
}

function arcsOf(side) {
  const drawing = document.createElementNS(SVG, "svg");
  drawing.ariaHidden = "true";
  const origin = side.getBoundingClientRect();
  const words = [...side.querySelectorAll(".word")];
  const latest = new Map();
  words.forEach((word, at) => {
    const { segment, colour } = word.dataset;
    const before = latest.get(segment) ?? at;
    latest.set(segment, at);
    if (!colour || at - before < 2) return;
    const [from, to] = [words[before], word].map((each) => each.getBoundingClientRect());
    if (Math.abs(from.bottom - to.bottom) > from.height / 2) return;
    const [x1, x2] = [from, to].map((box) => box.left + box.width / 2 - origin.left);
    const y = from.bottom - origin.top;
    const arc = document.createElementNS(SVG, "path");
    arc.setAttribute("d", `M${x1} ${y}C${x1} ${y + 13} ${x2} ${y + 13} ${x2} ${y}`);
    arc.dataset.colour = colour;
    drawing.append(arc);
  });
  return drawing;
}

export function bisegmentView(draft, segment) {
  const [source, target] = [draft.source, draft.target].map((side) => element("bdi", {}, ...tagged(spelt(side, segment))));
  return element("span", { className: "bisegment" }, source, element("i", {}, " → "), target);
}

// A text with these [start, end] spans marked.
export function markedView(text, spans, lang) {
  let done = 0;
  const views = spans.flatMap(([start, end]) => {
    const before = text.slice(done, start);
    done = end;
    return [...tagged(before), element("mark", {}, ...tagged(text.slice(start, end)))];
  });
  return element("span", { className: "marked", lang, dir: direction(text) }, ...views, ...tagged(text.slice(done)));
}

export function comparisonView(withGaps, without, lang) {
  if (withGaps.text === without.text) return element("p", { className: "comparison" }, label("The same with gaps"));
  const kept = shared(withGaps, without);
  const spans = withGaps.words.flatMap(({ start, end }, at) => (kept.has(at) ? [] : [[start, end]]));
  return element("p", { className: "comparison" }, label("With gaps"), markedView(withGaps.text, spans, lang));
}
