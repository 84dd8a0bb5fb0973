// Derivations as the page needs them. Nothing here touches the document.
//
// A side is {text, words}, and a word is {text, start, end, segment}.
// A sentence is {source, target, after}: two sides, and the space that follows the target.

export function sentenceOf(line, row) {
  const side = (text, tokens, key) => {
    const words = located(text, tokens);
    row.segments.forEach((each, segment) => {
      for (const position of each[key]) words[position].segment = segment;
    });
    return { text, words };
  };
  return {
    source: side(line, row.source_tokens, "source_positions"),
    target: side(row.translation, row.target_tokens, "target_positions"),
    after: "",
  };
}

function located(text, tokens) {
  let done = 0;
  return tokens.map((token) => {
    const found = text.indexOf(token, done);
    const start = found < 0 ? done : found;
    done = found < 0 ? done : found + token.length;
    return { text: token, start, end: done, segment: -1 };
  });
}

const SENTENCE_END = /^[.!?…。！？؟।]+$/u;
const CLOSER = /^[.!?…"'\p{Pe}\p{Pf}]+$/u;

// Cuts a line after each full stop that no bi-segment and no reordering crosses.
export function split({ source, target }) {
  const sentences = [];
  const seen = new Set();
  let from = 0;
  let to = 0;
  source.words.forEach((word, at) => {
    seen.add(word.segment);
    const next = source.words[at + 1];
    if (next && (!SENTENCE_END.test(word.text) || CLOSER.test(next.text))) return;
    const isSeen = (each) => seen.has(each.segment);
    const end = next ? target.words.findLastIndex(isSeen) + 1 : target.words.length;
    const isClosed = !source.words.slice(at + 1).some(isSeen) && target.words.slice(to, end).every(isSeen);
    if (next && !(isClosed && end > to && end < target.words.length)) return;
    const after = target.text.slice(target.words[end - 1]?.end, target.words[end]?.start);
    sentences.push({ source: part(source, from, at + 1), target: part(target, to, end), after });
    [from, to] = [at + 1, end];
  });
  return sentences;
}

function part({ text, words }, first, last) {
  const some = words.slice(first, last);
  const offset = some[0]?.start ?? 0;
  return {
    text: text.slice(offset, some.at(-1)?.end ?? 0),
    words: some.map((word) => ({ ...word, start: word.start - offset, end: word.end - offset })),
  };
}

export function positionsOf(side, segments) {
  return side.words.flatMap((word, at) => (segments.includes(word.segment) ? [at] : []));
}

// The words at these positions, with ◇ for each one skipped.
export function spelt({ text, words }, positions) {
  const pieces = positions.map((at, index) => {
    if (index === 0) return words[at].text;
    const skipped = at - positions[index - 1] - 1;
    const between = skipped ? ` ${"◇ ".repeat(skipped)}` : text.slice(words[at - 1].end, words[at].start);
    return between + words[at].text;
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

// The positions of the words of `side` outside a longest subsequence shared with `other`.
export function changes(side, other) {
  const [ours, theirs] = [side.words, other.words];
  const shared = Array.from({ length: ours.length + 1 }, () => new Uint16Array(theirs.length + 1));
  for (let i = ours.length - 1; i >= 0; i--) {
    for (let j = theirs.length - 1; j >= 0; j--) {
      const isSame = ours[i].text === theirs[j].text;
      shared[i][j] = isSame ? shared[i + 1][j + 1] + 1 : Math.max(shared[i + 1][j], shared[i][j + 1]);
    }
  }
  const changed = [];
  for (let i = 0, j = 0; i < ours.length; ) {
    if (ours[i].text === theirs[j]?.text) [i, j] = [i + 1, j + 1];
    else if (j < theirs.length && shared[i][j + 1] >= shared[i + 1][j]) j++;
    else changed.push(i++);
  }
  return changed;
}

// From an n-best list, the best translation with each other wording of one bi-segment.
// A wording that translates more of the source comes with that, as its context.
// If the list agrees about it, then the runners-up, whatever they change.
export function alternativesTo(sentence, segment, rows, most) {
  const covered = positionsOf(sentence.source, [segment]);
  const candidates = rows.map((row) => {
    const other = { ...sentenceOf(sentence.source.text, row), after: sentence.after };
    const segments = covered.map((at) => other.source.words[at]?.segment);
    const wording = spelt(other.target, positionsOf(other.target, segments));
    const around = positionsOf(other.source, segments);
    const context = around.length > covered.length ? spelt(other.source, around) : "";
    return { sentence: other, wording, context, loss: rows[0].score - row.score };
  });
  const others = candidates.filter((each) => each.sentence.target.text !== sentence.target.text);
  const own = positionsOf(sentence.target, [segment]);
  const seen = new Set([spelt(sentence.target, own)]);
  const reworded = others.filter(({ sentence: other, wording }) => {
    const isTouched = changes(sentence.target, other.target).some((at) => own.includes(at));
    return (isTouched || !own.length) && !seen.has(wording) && seen.add(wording);
  });
  const isAgreed = reworded.length === 0;
  return { isAgreed, choices: (isAgreed ? others : reworded).slice(0, most) };
}
