#include "gapsmt/refinement/neighbours.hpp"

namespace gapsmt::refinement {
namespace {

constexpr std::size_t kReach = 8;    // the most steps that an edit spans
constexpr std::size_t kFillers = 2;  // the most steps between the parts of a split

}  // namespace

void Neighbours::for_each(std::size_t first, Visit visit) {
  visit_ = std::move(visit);
  const std::size_t end = std::min(first + kReach, derivation_.steps().size());
  reorder(first);
  replace(first);
  if (wants(kSplit)) split(first);
  for (std::size_t second = first + 1; second < end; ++second) {
    if (wants(kMerge)) merge(first, second);
    if (wants(kBiReplace) && are_neighbours(first, second)) {
      keep(first, second + 1, first, second + 1);
      try_pairs(kBiReplace, cover_of({first, second}));
    }
  }
}

// Exchanges two runs of steps, so a segment can take the fillers of its gaps along.
void Neighbours::reorder(std::size_t first) {
  const std::size_t end = std::min(first + kReach, derivation_.steps().size());
  for (std::size_t last = first + 2; last <= end; ++last) {
    const Operation operation = last == first + 2 ? kSwap : kMove;
    if (!wants(operation)) continue;
    keep(first, last, first, last);
    for (std::size_t turn = first + 1; turn < last; ++turn) {
      std::rotate(edit_.steps.begin(), edit_.steps.begin() + 1, edit_.steps.end());
      visit_(operation, edit_);
    }
  }
}

void Neighbours::replace(std::size_t first) {
  keep(first, first + 1, first, first + 1);
  if (wants(kReplace)) try_options(kReplace, step(first).match, 0);
  if (!wants(kParaphrase)) return;
  for (const Step& paraphrase : paraphrases_.of(*step(first).match)) {
    edit_.steps[0] = paraphrase;
    visit_(kParaphrase, edit_);
  }
}

// The parts of a segment with gaps may also stand on either side of what filled them.
void Neighbours::split(std::size_t first) {
  const bool has_gap = step(first).match->gap_count || !step(first).option->later_runs.empty();
  const std::size_t end = std::min(first + 1 + has_gap * kFillers, derivation_.steps().size());
  for (std::size_t last = first + 1; last <= end; ++last) {
    keep(first, last, first, last);
    edit_.steps.emplace_back();
    try_pairs(kSplit, cover_of({first}));
  }
}

// One segment takes the place of either of two, or of three in a row.
void Neighbours::merge(std::size_t first, std::size_t second) {
  const Match* match = match_of(cover_of({first, second}));
  keep(first, second + 1, first, second);
  try_options(kMerge, match, 0);
  if (second == first + 1) return;
  keep(first, second + 1, first + 1, second + 1);
  try_options(kMerge, match, edit_.steps.size() - 1);
  if (second > first + 2) return;
  keep(first, second + 1, first, first + 1);
  try_options(kMerge, match_of(cover_of({first, first + 1, second})), 0);
}

// Whether they follow each other, touch or interleave in the source, or interleave in the target.
bool Neighbours::are_neighbours(std::size_t first, std::size_t second) const {
  const decoder::Placement &a = step(first).match->place, &b = step(second).match->place;
  return second == first + 1 || (a.start <= b.end && b.start <= a.end) ||
         derivation_.fills_gap(first, second);
}

std::optional<Neighbours::Cover> Neighbours::cover_of(
    std::initializer_list<std::size_t> steps) const {
  Cover cover{chart_.length(), 0};
  for (const std::size_t i : steps) cover.start = std::min(cover.start, step(i).match->place.start);
  for (const std::size_t i : steps) {
    const decoder::Placement& place = step(i).match->place;
    if (place.end - cover.start > decoder::kWindow) return {};
    cover.mask |= std::uint64_t{place.mask} << (place.start - cover.start);
  }
  return cover;
}

const Match* Neighbours::match_of(std::optional<Cover> cover) const {
  if (!cover || !cover->mask) return nullptr;
  const int offset = lowest_bit(cover->mask);
  // A word's copy has a match of its own, after that of its gapped targets; see try_options.
  for (const Match& match : chart_.matches_at(cover->start + offset)) {
    if (match.place.mask == cover->mask >> offset) return &match;
  }
  return nullptr;
}

// Starts an edit of the steps from `first` up to `last`, as a copy of some of them.
void Neighbours::keep(std::size_t first, std::size_t last, std::size_t kept_first,
                      std::size_t kept_last) {
  edit_.first = first;
  edit_.last = last;
  const auto steps = derivation_.steps().begin();
  edit_.steps.assign(steps + kept_first, steps + kept_last);
}

// Puts each translation of the match's source words in one slot of the edit.
void Neighbours::try_options(Operation operation, const Match* match, std::size_t slot) {
  if (!match) return;
  for (const Match& same : chart_.matches_at(match->place.start)) {
    if (same.place.mask != match->place.mask) continue;
    for (const Option& option : same.options) {
      edit_.steps[slot] = {&same, &option};
      visit_(operation, edit_);
    }
  }
}

// Puts each two bi-segments that share out the cover at the ends of the edit, in both orders.
void Neighbours::try_pairs(Operation operation, std::optional<Cover> cover) {
  if (!cover) return;
  const std::size_t back = edit_.steps.size() - 1;
  for (const Match& left : chart_.matches_at(cover->start)) {
    if (left.place.mask & ~cover->mask) continue;
    const Match* right = match_of(Cover{cover->start, cover->mask ^ left.place.mask});
    for (const Option& option : left.options) {
      for (const std::size_t slot : {std::size_t{0}, back}) {
        edit_.steps[slot] = {&left, &option};
        try_options(operation, right, back - slot);
      }
    }
  }
}

}  // namespace gapsmt::refinement
