// Drawing derivations. Text enters the document only as text nodes, never as markup.

import { changes, gapped, positionsOf, spelt } from "./derivation.js";

const COLOURS = 5;
const SVG = "http://www.w3.org/2000/svg";

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// A side's text, with each word replaced by what `wrap` makes of it.
function wrapped({ text, words }, wrap) {
  const nodes = words.flatMap((word, at) => [
    text.slice(words[at - 1]?.end ?? 0, word.start),
    wrap(text.slice(word.start, word.end), at),
  ]);
  return [...nodes, text.slice(words.at(-1)?.end ?? 0)];
}

// The first letter is a poor guide, as in a Hebrew sentence that starts with "iPhone".
function direction(text) {
  const rightToLeft = text.match(/[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/gu)?.length ?? 0;
  return 2 * rightToLeft > (text.match(/\p{L}/gu)?.length ?? 0) ? "rtl" : "ltr";
}

export function sentenceView(sentence, languages) {
  const colours = gapped(sentence);
  const sides = ["source", "target"].map((name) => {
    const side = sentence[name];
    const words = wrapped(side, (text, at) => {
      const { segment } = side.words[at];
      const word = element("span", { className: "word", role: "button", tabIndex: at ? -1 : 0 }, text);
      word.dataset.segment = segment;
      if (colours.includes(segment)) word.dataset.colour = colours.indexOf(segment) % COLOURS;
      return word;
    });
    const properties = { className: `side ${name}`, lang: languages[name], dir: direction(side.text) };
    return element("p", properties, ...words);
  });
  return element("div", { className: "sentence" }, ...sides);
}

// Joins the parts of each gapped bi-segment, where they stand on the same line of the screen.
export function drawArcs(root) {
  const drawings = [...root.querySelectorAll(".side:has([data-colour])")].map((side) => [side, arcsOf(side)]);
  for (const [side, drawing] of drawings) {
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

export function segmentView(sentence, segment) {
  const [source, target] = [sentence.source, sentence.target].map((side) =>
    element("bdi", {}, spelt(side, positionsOf(side, [segment]))),
  );
  return element("span", { className: "bisegment" }, source, element("i", {}, " → "), target);
}

// A translation, with the words marked that `other` does not have.
function differenceView(side, other, language) {
  const changed = new Set(changes(side, other));
  const words = wrapped(side, (text, at) => (changed.has(at) ? element("mark", {}, text) : text));
  return element("span", { className: "difference", lang: language, dir: direction(side.text) }, ...words);
}

export function comparisonView(withGaps, without, language) {
  const isSame = withGaps.text === without.text;
  const label = element("span", { className: "label" }, isSame ? "The same with gaps" : "With gaps");
  const difference = isSame ? [] : [differenceView(withGaps, without, language)];
  return element("p", { className: "comparison" }, label, ...difference);
}

function wordingView({ wording, context }, language) {
  const source = context ? [element("small", {}, element("bdi", {}, context), " → ")] : [];
  return element("span", { className: "wording" }, ...source, element("bdi", { lang: language }, wording));
}

export function alternativesView(sentence, segment, { isAgreed, choices }, language, choose) {
  const buttons = choices.map((choice) =>
    element(
      "button",
      { type: "button", onclick: () => choose(choice.sentence) },
      ...(isAgreed ? [] : [wordingView(choice, language)]),
      differenceView(choice.sentence.target, sentence.target, language),
      element(
        "span",
        { className: "loss", title: "Its score, against that of the best translation" },
        choice.loss ? `−${choice.loss.toPrecision(2)}` : "best",
      ),
    ),
  );
  const agreed = choices.length ? "The runners-up all keep" : "The model has nothing but";
  const label = element("span", { className: "label" }, isAgreed ? agreed : "Alternatives to");
  const heading = element("p", {}, label, segmentView(sentence, segment));
  const properties = { className: "alternatives", role: "group", ariaLabel: "Alternatives" };
  return element("div", properties, heading, ...buttons);
}
