// A document's inline tags. The server spells them as XLIFF does; the user sees short signs.

import { element } from "./dom.js";

export const TAG = /<g id="\d+">|<\/g>|<x id="\d+"\/>/g;
const SIGN = /‹(?:\d+\/?|\/)›/g;

// ‹1› opens a pair, ‹/› closes one, and ‹2/› stands alone.
export function withSigns(text) {
  return text.replace(TAG, (tag) => `‹${tag.replace(/[^\d/]/g, "")}›`);
}

// Only the source's own tags are read back: any other sign is text.
export function withTags(text, source) {
  const tags = new Map(source.match(TAG)?.map((tag) => [withSigns(tag), tag]));
  return text.replace(SIGN, (sign) => tags.get(sign) ?? sign);
}

export function tagged(text) {
  const signs = (text.match(TAG) ?? []).map((tag) => element("span", { className: "tag" }, withSigns(tag)));
  return text.split(TAG).flatMap((plain, at) => [plain, signs[at] ?? ""]);
}
