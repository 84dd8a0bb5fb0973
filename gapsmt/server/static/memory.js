// What the memory has: the nearest pairs to a segment, and the pairs that hold a phrase.

import { button, element, latestOnly, page, reporting } from "./dom.js";
import { replaceAll } from "./editor.js";
import { markedView } from "./picture.js";
import { ask, languages, settings } from "./server.js";

const MATCHES = 3;
const EXAMPLES = 20;
const matching = latestOnly();
const searching = latestOnly();

// The server counts characters, and JavaScript counts halves of some.
function sideView(example, side) {
  const characters = [...example[side]];
  const offset = (count) => characters.slice(0, count).join("").length;
  const spans = example[`${side}_spans`].map((span) => span.map(offset));
  return markedView(example[side], spans, languages()[side]);
}

function pairViews(example, figure) {
  const origin = example.learnt ? [element("b", {}, "learnt")] : [];
  const margin = element("small", { title: `Pair ${example.number} of the memory` }, figure, ...origin);
  return [sideView(example, "source"), sideView(example, "target"), margin];
}

export const showMatches = reporting(async (segment) => {
  page.matches.replaceChildren();
  if (!settings.memory) return;
  const { matches } = await ask("memory/match", { q: segment.source, limit: MATCHES }, matching());
  const views = matches.map((match) => {
    const properties = { className: "pair", title: "Use this translation", onclick: () => replaceAll(match.target) };
    return button(properties, ...pairViews(match, `${Math.floor(100 * match.score)}%`));
  });
  page.matches.replaceChildren(...views);
});

export const showExamples = reporting(async (phrase) => {
  const signal = searching();
  page.phrase.value = phrase;
  if (!settings.memory || !phrase.trim()) return page.examples.replaceChildren();
  const { examples } = await ask("memory/search", { q: phrase, limit: EXAMPLES }, signal);
  const views = examples.map((example) => element("p", { className: "pair" }, ...pairViews(example, "")));
  page.examples.replaceChildren(...(views.length ? views : [element("p", { className: "note" }, "No pair has this phrase.")]));
  page.examples.scrollTop = 0;
});

page.search.hidden = !settings.memory;
page.search.addEventListener("submit", (event) => {
  event.preventDefault();
  showExamples(page.phrase.value);
});
