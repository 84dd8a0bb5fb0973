// The list of segments: moving through it, and confirming.

import { page, report } from "./dom.js";
import { redraft, showRows } from "./drafting.js";
import { active, edit, insert, suggestAfresh, wordUnder } from "./editor.js";
import { showExamples, showMatches } from "./memory.js";
import { Segment, segmentAt } from "./segment.js";
import { ask, languages, settings } from "./server.js";
import { keyOf } from "./storage.js";
import { closeAlternatives, light, moveAmong, showAlternatives } from "./words.js";

export let segments = [];
let learning = Promise.resolve(); // corrections are sent in order, since the latest wins

// A segment that was on show already keeps its row, so that typing above does not make it flicker.
export function show(fileName, found) {
  edit(null);
  const [old, seen, pair] = [new Map(segments.map((each) => [each.key, each])), new Map(), languages()];
  segments = found.map((each, index) => {
    const identity = [pair.source, pair.target, each.note, each.text];
    const repeats = seen.get(String(identity)) ?? 0;
    seen.set(String(identity), repeats + 1);
    const key = keyOf(fileName, ...identity, repeats);
    return Object.assign(old.get(key) ?? new Segment(each, key, pair), { index });
  });
  for (const { stateView, index } of segments) stateView.dataset.number = index + 1;
  page.result.hidden = !segments.length;
  showRows(segments);
  light(null);
  showProgress();
}

function showProgress() {
  const done = segments.filter((each) => each.isConfirmed).length;
  page.progress.replaceChildren(`${done} of ${segments.length}`);
  page.result.style.setProperty("--done", done / segments.length);
}

// The row stays where it is on the screen, though the panel above it closes.
function activate(segment) {
  if (segment === active) return;
  const top = segment.row.getBoundingClientRect().top;
  edit(segment);
  closeAlternatives();
  showExamples("");
  showMatches(segment);
  scrollBy(0, segment.row.getBoundingClientRect().top - top);
}

export function goTo(segment) {
  if (!segment) return;
  activate(segment);
  page.editor.focus({ preventScroll: true });
  const { top, bottom } = segment.row.getBoundingClientRect();
  if (top < 0.1 * innerHeight || bottom > 0.7 * innerHeight) scrollBy(0, top - 0.25 * innerHeight);
}

export function unconfirmedFrom(index) {
  return [...segments.slice(index), ...segments].find((each) => !each.isConfirmed);
}

function confirm() {
  const segment = active;
  const text = segment.text.trim() ? segment.text : segment.shown;
  if (!text.trim()) return;
  if (!segment.isConfirmed) {
    segment.edit(text); // stored as a mere edit until the server has it
    segment.isConfirmed = true;
    learning = learning.then(() => learn(segment, text));
  }
  const next = unconfirmedFrom(segment.index);
  edit(null);
  if (next) goTo(next);
  else page.download.focus();
  showProgress();
}

async function learn(segment, text) {
  let isLearnt = true;
  try {
    if (settings.suggestions) await ask("suggest", { q: segment.source, s: text, ...segment.languages });
    page.problem.textContent = "";
    page.spoken.textContent = `Segment ${segment.index + 1} confirmed.`;
  } catch (error) {
    isLearnt = false;
    report(new Error(`Segment ${segment.index + 1} is kept, but not confirmed. ${error.message}`));
  }
  if (segment.text === text) segment.edit(text, isLearnt);
  segment.drawState();
  showProgress();
  if (!isLearnt || !settings.suggestions) return;
  redraft({ hasLearnt: true });
  if (active) showMatches(active);
}

function openWord(segment, view, focus) {
  const isSource = segment.sourceView.contains(view);
  const word = (isSource ? segment.draft.source : segment.target).words[view.dataset.at];
  activate(segment);
  showAlternatives(word, { isSource, focus });
}

function onClick(event) {
  const { target } = event;
  const segment = segmentAt(target);
  if (!segment || !target.isConnected || page.panel.contains(target)) return;
  const isSource = segment.sourceView.contains(target);
  const selected = target === page.editor ? "" : getSelection().toString().trim();
  const word = target === page.editor ? wordUnder(event) : target.closest(".word");
  if (selected && !isSource) return;
  if (selected) {
    activate(segment);
    return showExamples(selected);
  }
  if (isSource && segment === active && target.matches(".tag")) return insert(target.textContent);
  if (word) openWord(segment, word, false);
  activate(segment);
  if (!isSource || event.pointerType === "mouse") page.editor.focus({ preventScroll: true });
}

function onKey(event) {
  const { key, target } = event;
  const step = (event.ctrlKey || event.altKey) && { ArrowUp: -1, ArrowDown: 1 }[key];
  if (event.isComposing) return;
  if (step && active) goTo(segments[active.index + step]);
  else if (key === "Escape" && active) {
    closeAlternatives();
    page.editor.focus();
  } else if (target === page.editor && key === "Enter") event.repeat || confirm();
  else if (target.matches(".word") && (key === "Enter" || key === " ")) openWord(segmentAt(target), target, true);
  else return target.matches(".word") && moveAmong(event, ".word");
  event.preventDefault();
}

function onFocus({ target }) {
  if (target.matches(".cell:focus-visible")) goTo(segmentAt(target));
  else if (target.matches(".word")) light(target);
}

page.rows.addEventListener("click", onClick);
page.rows.addEventListener("keydown", onKey);
page.rows.addEventListener("focusin", onFocus);
page.rows.addEventListener("focusout", () => light(null));
page.rows.addEventListener("pointermove", (event) => light(wordUnder(event)));
page.rows.addEventListener("pointerleave", () => light(null));
page.rows.addEventListener("drafted", ({ target }) => segmentAt(target) === active && suggestAfresh());
page.confirm.addEventListener("click", confirm);
page.editor.addEventListener("input", showProgress);
page.editor.addEventListener("beforeinput", (event) => {
  if (event.inputType !== "insertLineBreak") return; // a phone's Enter comes only this way
  event.preventDefault();
  confirm();
});
