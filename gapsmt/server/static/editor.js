// Typing a translation, with the model's completion in grey.
//
// The field lies over the segment's target and its own text is transparent: the browser does the
// editing, and the target shows the words with their marks and the grey text after them.

import { button, element, label, latestOnly, page, report } from "./dom.js";
import { ask } from "./server.js";
import { TAG, withSigns, withTags } from "./tags.js";

const NEXT_WORD = new RegExp(String.raw`^\s*(?:${TAG.source}|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[^\s<]+|<)? ?`, "u");
const PLACEHOLDER = new RegExp(String.raw`${TAG.source}|%%|%(?:\d+\$|\(\w+\))?[-#0+']?[\d.*]*(?:ll?|[hz])?[a-zA-Z]|\{\w*\}`, "g");
const LINE_BREAKS = /[\n\r\v\f\x1c-\x1e\x85\u2028\u2029]+/g;

const field = page.editor;
const completing = latestOnly();
export let active = null; // the segment being edited
let suggestion = ""; // a whole translation; what it has beyond the typed text is grey
let awaited = null; // the completion that is on its way

export function edit(segment) {
  const previous = active;
  active = segment;
  if (previous) {
    previous.grey = null;
    previous.targetView.style.minHeight = "";
    previous.draw();
  }
  if (!segment) return page.spare.append(field, page.panel);
  segment.cell.append(field);
  segment.row.append(page.panel);
  Object.assign(field, { value: withSigns(segment.text), lang: segment.languages.target });
  suggestAfresh();
}

export function suggestAfresh() {
  suggestion = "";
  suggest();
}

function suggest() {
  const signal = completing();
  const { text, source, draft, isConfirmed } = active;
  const isAtEnd = !isConfirmed && field.selectionStart === field.value.length;
  const known = [suggestion, draft.target.text].find((each) => each && each.startsWith(text));
  awaited = null;
  show(isAtEnd ? (known ?? "") : "");
  if (known || !text || !isAtEnd) return;
  awaited = ask("complete", { q: source, prefix: text }, signal).then(({ completion }) => {
    awaited = null;
    show(completion);
  }, report);
}

function show(whole) {
  const { targetView, text } = active;
  suggestion = whole;
  active.grey = whole.startsWith(text) ? whole.slice(text.length) : "";
  active.draw();
  targetView.style.minHeight = `${targetView.offsetHeight}px`; // the page must not jump at each key
  field.dir = targetView.dir;
  page.acceptWord.disabled = page.acceptAll.disabled = !active.grey;
  page.described.textContent = `${withSigns(active.source)} Suggestion: ${withSigns(active.shown)}`;
  const missing = active.shown ? placeholdersMissing(active.source, active.shown) : [];
  const buttons = missing.map((each) => button({ onclick: () => insert(each) }, element("bdi", {}, withSigns(each))));
  page.missing.replaceChildren(...(missing.length ? [label("Missing"), ...buttons] : []));
}

// A translation may number the placeholders of its source, to put them in another order.
function placeholdersMissing(source, translation) {
  const unnumbered = (placeholder) => placeholder.replace(/\d+\$/, "");
  const present = (translation.match(PLACEHOLDER) ?? []).map(unnumbered);
  return (source.match(PLACEHOLDER) ?? []).filter((each) => {
    const at = present.indexOf(unnumbered(each));
    return each !== "%%" && (at < 0 || !present.splice(at, 1));
  });
}

// As if typed, so that Ctrl-Z undoes it.
export function insert(text, start = field.selectionStart, end = field.selectionEnd) {
  field.focus({ preventScroll: true });
  field.setSelectionRange(start, end);
  if (!text || document.execCommand("insertText", false, withSigns(text))) return;
  field.setRangeText(withSigns(text), start, end, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

export function replaceAll(text) {
  suggestion = text;
  insert(text, 0, field.value.length);
}

function accept(text) {
  insert(text, field.value.length, field.value.length);
}

function onKey(event) {
  const { key } = event;
  if (event.isComposing || event.shiftKey || event.altKey) return;
  const isForward = key === (field.dir === "rtl" ? "ArrowLeft" : "ArrowRight") && field.selectionStart === field.value.length;
  if (key === "Tab" && awaited) {
    const waiting = active;
    awaited.then(() => active === waiting && accept(active.grey));
  } else if (key === "Tab" && active.grey) accept(active.grey);
  else if (isForward && active.grey) accept(active.grey.match(NEXT_WORD)[0]);
  else if (key === "Escape") {
    completing();
    awaited = null;
    show("");
  } else return;
  event.preventDefault();
}

export function wordUnder({ clientX, clientY }, selector = ".word") {
  return document.elementsFromPoint(clientX, clientY).find((each) => each.matches(selector));
}

field.addEventListener("keydown", onKey);
field.addEventListener("input", () => {
  if (field.value.match(LINE_BREAKS)) field.value = field.value.replace(LINE_BREAKS, " ");
  active.edit(withTags(field.value, active.source));
  suggest();
});
// A click in the grey text accepts it first, so that the browser can put the caret there.
field.addEventListener("mousedown", (event) => wordUnder(event, ".grey") && accept(active.grey));
page.acceptAll.addEventListener("click", () => accept(active.grey));
page.acceptWord.addEventListener("click", () => accept(active.grey.match(NEXT_WORD)[0]));
// The field keeps the focus, and a phone its keyboard.
page.panel.addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
