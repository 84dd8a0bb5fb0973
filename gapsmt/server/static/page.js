// The page's behaviour: asking the server, pointing, choosing.

import { alternativesTo, sentenceOf, split } from "./derivation.js";
import { alternativesView, comparisonView, drawArcs, element, segmentView, sentenceView } from "./view.js";

const SEARCHED = 200; // runners-up in which to look for other wordings
const SEARCHED_CHARACTERS = 100_000; // which keeps a long sentence within the server's limits
const SHOWN = 5;
const HINT = "Point at a word. Click for alternatives.";
const LINE_BREAK = /\r\n|[\n\r\v\f\x1c-\x1e\x85\u2028\u2029]/;

const page = Object.fromEntries([...document.querySelectorAll("[id]")].map((node) => [node.id, node]));
const sentences = new WeakMap(); // what each .sentence element shows
let pairs = [];
let shownSettings = null; // the languages and gap limit of what is on show
let translating = new AbortController();
let chosen = null; // the word whose alternatives are open

async function ask(route, fields, signal) {
  const request = fields && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ ...fields, api_key: page.key.value }),
    signal,
  };
  const response = await fetch(route, request).catch((error) => {
    throw signal?.aborted ? error : new Error("The server does not answer. Is it still running?");
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function report(error) {
  if (error.name !== "AbortError") page.problem.textContent = error.message;
}

async function translate() {
  translating.abort();
  const { signal } = (translating = new AbortController());
  const q = page.text.value.toWellFormed?.() ?? page.text.value;
  page.problem.textContent = "";
  try {
    if (!q.trim()) return show([]);
    if (!page.keyForm.hidden && !page.key.value) throw new Error("This server needs its API key.");
    const lines = q.split(LINE_BREAK);
    const languages = pairs[page.pair.selectedIndex];
    const settings = page.gaps.checked ? languages : { ...languages, max_gaps: 0 };
    const derive = async (fields) => {
      const { derivations } = await ask("derivations", { q: lines, ...fields }, signal);
      return derivations.map((row) => sentenceOf(lines[row.line], row));
    };
    const [found, withGaps] = await Promise.all([derive(settings), !page.gaps.checked && derive(languages)]);
    shownSettings = settings;
    show(found.map((line, at) => lineView(line, withGaps[at])));
  } catch (error) {
    if (!signal.aborted) show([]);
    report(error);
  }
}

// With gaps off, each sentence is followed by its translation with them, if both are cut alike.
function lineView(line, withGaps) {
  const [ours, theirs] = [split(line), withGaps ? split(withGaps) : []];
  const compared = (sentence, other) => comparisonView(other.target, sentence.target, shownSettings.target);
  const isAlike = ours.every(({ source }, at) => source.text === theirs[at]?.source.text);
  const views = ours.flatMap((each, at) => [registeredView(each), ...(isAlike ? [compared(each, theirs[at])] : [])]);
  if (withGaps && !isAlike) views.push(compared(line, withGaps));
  return element("div", { className: "line" }, ...views);
}

function registeredView(sentence) {
  const view = sentenceView(sentence, shownSettings);
  sentences.set(view, sentence);
  return view;
}

function show(lines) {
  chosen = null;
  page.lines.replaceChildren(...lines);
  page.result.hidden = !lines.length;
  refresh();
}

function refresh() {
  drawArcs(page.lines);
  light(null);
  page.copy.textContent = "Copy";
  page.spoken.textContent = translation();
}

function translation() {
  const textOf = (view) => sentences.get(view).target.text + sentences.get(view).after;
  const lineOf = (line) => [...line.querySelectorAll(".sentence")].map(textOf).join("");
  return [...page.lines.children].map(lineOf).join("\n");
}

// Lights up the bi-segment of a word, or else that of the open alternatives.
function light(pointed) {
  const word = pointed ?? chosen;
  for (const lit of page.lines.querySelectorAll(".lit")) lit.classList.remove("lit");
  if (!word) return page.segment.replaceChildren(HINT);
  const view = word.closest(".sentence");
  const segment = Number(word.dataset.segment);
  for (const each of view.querySelectorAll(`[data-segment="${segment}"]`)) each.classList.add("lit");
  page.segment.replaceChildren(segmentView(sentences.get(view), segment));
}

function closeAlternatives() {
  page.lines.querySelector(".alternatives")?.remove();
  chosen?.removeAttribute("aria-expanded");
  chosen = null;
}

async function toggleAlternatives(word, { focus }) {
  const wasOpen = word === chosen;
  closeAlternatives();
  if (wasOpen) return;
  chosen = word;
  word.ariaExpanded = "true";
  light(word);
  const view = word.closest(".sentence");
  const sentence = sentences.get(view);
  const segment = Number(word.dataset.segment);
  const q = sentence.source.text;
  const alternatives = Math.min(SEARCHED, Math.floor(SEARCHED_CHARACTERS / q.length));
  const { derivations } = await ask("derivations", { q: [q], alternatives, ...shownSettings });
  if (word !== chosen) return;
  const found = alternativesTo(sentence, segment, derivations, SHOWN);
  const panel = alternativesView(sentence, segment, found, shownSettings.target, (other) => choose(view, other));
  page.lines.querySelector(".alternatives")?.remove();
  view.append(panel);
  if (focus) panel.querySelector("button")?.focus();
}

function choose(view, sentence) {
  closeAlternatives();
  const replacement = registeredView(sentence);
  view.replaceWith(replacement);
  refresh();
  replacement.querySelector(".target .word")?.focus({ preventScroll: true });
}

function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const { key, target } = event;
  const isWord = target.matches(".word");
  if (key === "Escape") {
    chosen?.focus();
    closeAlternatives();
  } else if (isWord && (key === "Enter" || key === " ")) {
    toggleAlternatives(target, { focus: true }).catch(report);
  } else {
    const group = [...target.parentElement.querySelectorAll(isWord ? ".word" : "button")];
    const at = group.indexOf(target);
    const forward = target.parentElement.dir === "rtl" ? -1 : 1;
    const steps = isWord ? { ArrowRight: forward, ArrowLeft: -forward } : { ArrowDown: 1, ArrowUp: -1 };
    const next = { Home: 0, End: group.length - 1 }[key] ?? at + steps[key];
    if (Number.isNaN(next)) return;
    group[next]?.focus();
  }
  event.preventDefault();
}

// Each side is one stop for Tab: the word that last had the focus.
function onFocus({ target }) {
  if (!target.matches(".word")) return;
  target.parentElement.querySelector('[tabindex="0"]').tabIndex = -1;
  target.tabIndex = 0;
  light(target);
}

async function copy() {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(translation());
  } else {
    getSelection().selectAllChildren(page.spoken); // plain HTTP from another machine has no clipboard
    document.execCommand("copy");
  }
  page.copy.textContent = "Copied";
}

function listen(pause) {
  let timer;
  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(translate, pause);
  };
  page.text.addEventListener("input", soon);
  for (const control of [page.pair, page.gaps, page.key]) control.addEventListener("change", translate);
  page.keyForm.addEventListener("submit", (event) => event.preventDefault());
  page.copy.addEventListener("click", () => copy().catch(report));
  page.lines.addEventListener("pointerover", ({ target }) => light(target.closest(".word")));
  page.lines.addEventListener("pointerleave", () => light(null));
  page.lines.addEventListener("focusin", onFocus);
  page.lines.addEventListener("focusout", () => light(null));
  page.lines.addEventListener("keydown", onKey);
  page.lines.addEventListener("click", ({ target }) => {
    if (target.matches(".word")) toggleAlternatives(target, { focus: false }).catch(report);
  });
  new ResizeObserver(() => drawArcs(page.lines)).observe(page.lines);
}

async function start() {
  const settings = await ask("frontend/settings");
  pairs = settings.pairs.map(({ source, target }) => ({ source: source.code, target: target.code }));
  page.pair.append(...settings.pairs.map(({ source, target }) => new Option(`${source.name} → ${target.name}`)));
  page.pair.disabled = pairs.length === 1;
  page.keyForm.hidden = !settings.keyRequired;
  listen(settings.frontendTimeout);
  await translate();
}

start().catch(report);
