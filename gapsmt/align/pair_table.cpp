#include "gapsmt/align/pair_table.hpp"

#include <utility>

namespace gapsmt::align {
namespace {

constexpr int kMaxEvictions = 500;

// False if the evictions run in a circle; one pair is then lost.
bool insert(std::vector<Slot>& table, Slot slot) {
  const Homes own(slot.source, slot.target, table.size());
  for (const std::size_t home : {own.first, own.second}) {
    if (table[home].holds(slot.source, slot.target)) return true;
  }
  std::size_t index = table[own.first].empty() ? own.first : own.second;
  for (int evictions = 0; evictions < kMaxEvictions; ++evictions) {
    std::swap(slot, table[index]);
    if (slot.empty()) return true;
    const Homes homes(slot.source, slot.target, table.size());
    index = index == homes.first ? homes.second : homes.first;
  }
  return false;
}

}  // namespace

void PairCounts::reserve(std::size_t pairs) {
  if (2 * pairs <= slots_.size()) return;
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(4 * pairs));
  for (const Slot& slot : old) {
    if (!slot.empty()) find(slot.source, slot.target) = slot;
  }
}

std::vector<Slot> make_table(Span<const WordId> sources, Span<const WordId> targets,
                             Span<const float> values) {
  for (std::size_t size = values.size() * 5 / 2;; size += size / 4 + 1) {
    std::vector<Slot> table(size);
    std::size_t done = 0;
    while (done < values.size() &&
           insert(table, {sources.at(done), targets.at(done), values[done]})) {
      ++done;
    }
    if (done == values.size()) return table;
  }
}

}  // namespace gapsmt::align
