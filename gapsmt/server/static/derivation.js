// Derivations as the page needs them. Nothing here touches the document.
//
// A draft is {source, target, isFromMemory}, with two sides. A side is {text, words}.
// A word is {text, start, end, segment}, and may have a mark. A source word may have a link:
// the position of the target word that translates it.

import { TAG } from "./tags.js";

const SPACELESS = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]`;
const TOKEN = new RegExp(String.raw`${TAG.source}|(?:(?!${SPACELESS})[\p{L}\p{M}\p{N}_&])+|\S\p{M}*`, "gu");
const LETTER = /[\p{L}\p{N}]/u;
const DOUBTFUL = 0.5; // the share of the best translations that has a word

export function draftOf(line, row) {
  const [source, target] = [located(line, row.source_tokens), located(row.translation, row.target_tokens)];
  row.segments.forEach(({ source_positions, target_positions }, segment) => {
    for (const at of source_positions) source[at].segment = segment;
    for (const at of target_positions) target[at].segment = segment;
  });
  row.links?.forEach((link, at) => (source[at].link = link));
  if (!row.from_memory) {
    row.posteriors?.forEach((share, at) => {
      if (share < DOUBTFUL && LETTER.test(target[at].text)) target[at].mark = "doubtful";
    });
    for (const at of row.dropped ?? []) source[at].mark = "dropped";
    for (const word of (row.unknown ?? []).map((at) => source[at])) {
      word.mark = "unknown";
      for (const each of target) if (each.segment === word.segment) each.mark = "unknown";
    }
  }
  const sides = { source: { text: line, words: source }, target: { text: row.translation, words: target } };
  return { ...sides, isFromMemory: Boolean(row.from_memory) };
}

// Tokens leave markup out, so none is looked for in a tag, and one may have an accelerator in it.
function located(text, tokens) {
  const untagged = text.replace(TAG, (tag) => " ".repeat(tag.length));
  let done = 0;
  return tokens.map((token) => {
    const pattern = new RegExp([...token].map((each) => `\\u{${each.codePointAt(0).toString(16)}}`).join("[_&]?"), "gu");
    pattern.lastIndex = done;
    const found = pattern.exec(token.match(TAG) ? text : untagged);
    const start = found?.index ?? done;
    done = start + (found?.[0].length ?? 0);
    return { text: token, start, end: done, segment: -1 };
  });
}

export function sideOf(text) {
  const wordOf = ({ 0: token, index }) => ({ text: token, start: index, end: index + token.length, segment: -1 });
  return { text, words: [...text.matchAll(TOKEN)].map(wordOf) };
}

// An edited text as a side. The words that it shares with the draft's keep their bi-segments.
export function edited(side, text) {
  if (text === side.text) return side;
  const [ours, theirs] = [sideOf(text), sideOf(side.text)];
  for (const [at, other] of shared(ours, theirs)) {
    const { start } = theirs.words[other];
    const position = side.words.findIndex((word) => word.start <= start && start < word.end);
    const { segment = -1, mark } = side.words[position] ?? {};
    Object.assign(ours.words[at], { segment, mark, position });
  }
  return ours;
}

function positionsOf(side, segment) {
  return side.words.flatMap((word, at) => (word.segment === segment ? [at] : []));
}

// The words of a bi-segment, with ◇ for each one skipped.
export function spelt(side, segment) {
  const { text, words } = side;
  const pieces = positionsOf(side, segment).map((at, index, positions) => {
    if (index === 0) return words[at].text;
    const skipped = at - positions[index - 1] - 1;
    const between = skipped ? ` ${"◇ ".repeat(skipped)}` : text.slice(words[at - 1].end, words[at].start);
    return between.replace(TAG, "") + words[at].text;
  });
  return pieces.join("") || "∅";
}

// The bi-segments that skip a word on either side.
export function gapped({ source, target }) {
  const found = new Set();
  for (const { words } of [source, target]) {
    const seen = new Set([-1]);
    words.forEach(({ segment }, at) => {
      if (segment >= 0 && seen.has(segment) && words[at - 1].segment !== segment) found.add(segment);
      seen.add(segment);
    });
  }
  return [...found];
}

// A longest common subsequence of two sides' words, from each position in one to that in the other.
export function shared({ words: ours }, { words: theirs }) {
  const lengths = Array.from({ length: ours.length + 1 }, () => new Uint16Array(theirs.length + 1));
  for (let i = ours.length - 1; i >= 0; i--) {
    for (let j = theirs.length - 1; j >= 0; j--) {
      const isSame = ours[i].text === theirs[j].text;
      lengths[i][j] = isSame ? lengths[i + 1][j + 1] + 1 : Math.max(lengths[i + 1][j], lengths[i][j + 1]);
    }
  }
  const pairs = new Map();
  for (let i = 0, j = 0; i < ours.length && j < theirs.length; ) {
    if (ours[i].text === theirs[j].text) pairs.set(i++, j++);
    else if (lengths[i][j + 1] >= lengths[i + 1][j]) j++;
    else i++;
  }
  return pairs;
}
