// One segment of the work: its source, the model's draft, the user's text, and its row.

import { edited, gapped, shared, sideOf } from "./derivation.js";
import { element } from "./dom.js";
import { comparisonView, direction, drawArcs, wordViews } from "./picture.js";
import { storeEdit, storedEdit } from "./storage.js";
import { withSigns } from "./tags.js";

const STATES = { draft: "The model’s draft", memory: "Exactly as in the memory", edited: "Edited", confirmed: "Confirmed" };
const byRow = new WeakMap();

export function segmentAt(node) {
  return byRow.get(node?.closest(".row"));
}

export class Segment {
  text = ""; // what the user typed; while it is empty, the draft stands
  isConfirmed = false;
  grey = null; // while the segment is being edited: what is suggested after the text
  generation = -1; // of the model and the settings that the draft was made with

  constructor({ text, note }, key, languages) {
    Object.assign(this, { source: text, key, languages }, storedEdit(key));
    this.draft = { source: sideOf(text), target: sideOf("") };
    this.sourceView = element("p", { className: "side source", lang: languages.source, dir: direction(text) }, withSigns(text));
    this.targetView = element("p", { className: "side target", lang: languages.target }, withSigns(this.text));
    this.cell = element("div", { className: "cell", tabIndex: 0 }, this.targetView);
    this.stateView = element("span", { className: "state", role: "img" });
    const noted = note ? [element("small", { dir: "auto" }, note)] : [];
    const sourceCell = element("div", { className: "cell" }, this.sourceView, ...noted);
    this.row = element("div", { className: "row" }, sourceCell, this.cell, this.stateView);
    byRow.set(this.row, this);
    this.drawState();
  }

  get shown() {
    return this.grey === null ? this.text || this.draft.target.text : this.text + this.grey;
  }

  edit(text, isConfirmed = false) {
    Object.assign(this, { text, isConfirmed });
    storeEdit(this.key, this);
  }

  setDraft(draft, withGaps, isAfterLearning) {
    if (isAfterLearning && !this.text) {
      const kept = shared(draft.target, this.draft.target);
      draft.target.words.forEach((word, at) => kept.has(at) || (word.mark = "improved"));
    }
    this.draft = draft;
    this.row.querySelector(".comparison")?.remove();
    if (withGaps) this.stateView.after(comparisonView(withGaps.target, draft.target, this.languages.target));
    const focused = this.sourceView.querySelector(":focus")?.dataset.at;
    this.sourceView.replaceChildren(...wordViews(draft.source, gapped(draft)));
    const words = this.sourceView.querySelectorAll(".word");
    for (const word of words) Object.assign(word, { role: "button", tabIndex: -1 });
    words[focused]?.focus({ preventScroll: true });
    this.draw();
  }

  draw() {
    const isActive = this.grey !== null;
    this.target = edited(this.draft.target, this.shown);
    const typed = isActive ? this.text.length : Infinity;
    this.targetView.replaceChildren(...wordViews(this.target, gapped(this.draft), typed));
    this.targetView.dir = direction(this.draft.target.text + this.shown);
    this.targetView.ariaHidden = isActive;
    this.row.classList.toggle("active", isActive);
    // One stop for Tab in each row, or in the active one, its first source word and the editor.
    this.cell.tabIndex = isActive ? -1 : 0;
    this.sourceView.querySelector(".word")?.setAttribute("tabindex", isActive ? 0 : -1);
    this.drawState();
    drawArcs([this.row]);
  }

  drawState() {
    const state = this.isConfirmed ? "confirmed" : this.text ? "edited" : this.draft.isFromMemory ? "memory" : "draft";
    this.row.dataset.state = state;
    this.stateView.title = this.stateView.ariaLabel = STATES[state];
  }
}
