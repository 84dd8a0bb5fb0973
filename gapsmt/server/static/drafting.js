// Keeping the model's drafts up to date. Only the segments near the screen are asked for,
// so a long file opens at once, and a correction shows at once.

import { draftOf } from "./derivation.js";
import { element, page, report } from "./dom.js";
import { drawArcs } from "./picture.js";
import { segmentAt } from "./segment.js";
import { ask } from "./server.js";

const GROUP_ROWS = 50; // the browser skips whole groups, or each key would cost time for every row
const BATCH_SEGMENTS = 6;
const BATCH_CHARACTERS = 3000; // marks take a hundred translations, and the server limits that work

const nearGroups = new Set();
let generation = 0;
let settingsGeneration = 0; // the drafts of this and later generations differ only by what was learnt
let isAsking = false;

const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) nearGroups[isIntersecting ? "add" : "delete"](target);
    drawArcs([...nearGroups]);
    update();
  },
  { rootMargin: "50% 0px" },
);
new ResizeObserver(() => drawArcs([...nearGroups])).observe(page.input);
for (const type of ["scroll", "resize", "focusin"]) addEventListener(type, update);

export function showRows(segments) {
  watcher.disconnect();
  nearGroups.clear();
  page.rows.replaceChildren();
  for (let first = 0; first < segments.length; first += GROUP_ROWS) {
    const group = element("div", {}, ...segments.slice(first, first + GROUP_ROWS).map(({ row }) => row));
    page.rows.append(group);
    watcher.observe(group);
  }
}

export function redraft({ hasLearnt }) {
  generation++;
  if (!hasLearnt) settingsGeneration = generation;
  update();
}

function isStale(segment) {
  const isSettled = segment.isConfirmed && segment.text === segment.draft.target.text;
  return segment.generation < (isSettled ? settingsGeneration : generation);
}

// In screens: the one being edited first, then from the top of the screen down, then those above it.
function distance({ row, grey }) {
  if (grey !== null) return -1;
  const { top, bottom } = row.getBoundingClientRect();
  return bottom > 0 ? Math.max(top, 0) / innerHeight : 1.5 - bottom / innerHeight;
}

function nextBatch() {
  const stale = [...nearGroups].flatMap((group) => [...group.children].map(segmentAt)).filter(isStale);
  const near = stale.filter((each) => distance(each) < 2).sort((a, b) => distance(a) - distance(b));
  let size = 0;
  return near.slice(0, BATCH_SEGMENTS).filter(({ source }, at) => (size += source.length) <= BATCH_CHARACTERS || !at);
}

// After a failure, the user's next move tries again.
async function update() {
  if (isAsking) return;
  isAsking = true;
  try {
    for (let batch; (batch = nextBatch()).length; ) await draft(batch);
  } catch (error) {
    report(error);
  }
  isAsking = false;
}

async function draft(batch) {
  const asked = generation;
  const q = batch.map((segment) => segment.source);
  const derive = async (fields) => {
    const { derivations } = await ask("derivations", { q, ...batch[0].languages, ...fields });
    return derivations.map((row) => draftOf(q[row.line], row));
  };
  const marks = q[0].length <= BATCH_CHARACTERS;
  const [drafts, withGaps] = await Promise.all([derive({ marks }), page.gaps.checked ? [] : derive({ max_gaps: null })]);
  batch.forEach((segment, at) => {
    segment.setDraft(drafts[at], withGaps[at], segment.generation >= settingsGeneration);
    segment.generation = asked;
    segment.row.dispatchEvent(new Event("drafted", { bubbles: true }));
  });
}
