// Pointing at a word, and choosing among its other translations.

import { spelt } from "./derivation.js";
import { button, element, label, latestOnly, page, reporting } from "./dom.js";
import { active, replaceAll } from "./editor.js";
import { showExamples } from "./memory.js";
import { MARKS, bisegmentView } from "./picture.js";
import { segmentAt } from "./segment.js";
import { ask } from "./server.js";

const HINT = "Click a translation to edit it, or a word for alternatives.";
const asking = latestOnly();

// Lights up the bi-segment of a word's element.
export function light(word) {
  for (const lit of page.rows.querySelectorAll(".lit")) lit.classList.remove("lit");
  const bisegment = Number(word?.dataset.segment ?? -1);
  if (bisegment < 0) return page.pointed.replaceChildren(HINT);
  const { row, draft } = segmentAt(word);
  for (const each of row.querySelectorAll(`[data-segment="${bisegment}"]`)) each.classList.add("lit");
  page.pointed.replaceChildren(bisegmentView(draft, bisegment));
}

export function closeAlternatives() {
  asking();
  page.alternatives.replaceChildren();
}

// The word of the active segment's text that translates a source word, if it is still there.
function counterpart({ link, segment }) {
  const { words } = active.target;
  return words.find(({ position }, at) => (active.target === active.draft.target ? at : position) === link) ??
    words.find((word) => word.segment === segment && segment >= 0);
}

// For a word of either side of the active segment.
export const showAlternatives = reporting(async (word, { isSource, focus }) => {
  const { source, draft, shown } = active;
  const signal = asking();
  const own = isSource ? counterpart(word) : word;
  // An exact match may be one bi-segment, and its only example itself.
  if (draft.isFromMemory && isSource) showExamples(word.text);
  else if (word.segment >= 0) showExamples(spelt(draft.source, word.segment));
  const offset = own && [...shown.slice(0, own.start)].length;
  const { alternatives = [] } = own ? await ask("alternatives", { q: source, translation: shown, offset }, signal) : {};
  const buttons = alternatives.map((each) => {
    const onclick = () => replaceAll(each.translation);
    return button({ onclick, lang: active.languages.target }, element("bdi", {}, each.word));
  });
  const heading = label(buttons.length ? "Instead of" : "Nothing else for");
  const note = word.mark ? [element("span", { className: "note" }, MARKS[word.mark])] : [];
  page.alternatives.replaceChildren(heading, element("bdi", {}, (own ?? word).text), ...buttons, ...note);
  if (focus) buttons[0]?.focus();
});

// The arrows go through a source's words, and through the alternatives.
export function moveAmong(event, selector) {
  const { key, target } = event;
  const group = [...target.parentElement.querySelectorAll(selector)];
  const forward = target.parentElement.dir === "rtl" ? -1 : 1;
  const step = { ArrowRight: forward, ArrowLeft: -forward }[key];
  const next = { Home: 0, End: group.length - 1 }[key] ?? group.indexOf(target) + step;
  if (Number.isNaN(next)) return;
  group[next]?.focus();
  event.preventDefault();
}

page.alternatives.addEventListener("keydown", (event) => moveAmong(event, "button"));
page.editor.addEventListener("input", closeAlternatives);
