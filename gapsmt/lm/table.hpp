// Filling the arrays that an Automaton reads.
#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "gapsmt/lm/automaton.hpp"

namespace gapsmt::lm {

inline std::size_t home_slot(const Arc& arc, std::size_t slots) {
  return home_slot(key_of(arc.context, arc.word), slots);
}

// An arc takes the first slot that holds a higher key, and whatever was there moves on in turn.
// The layout that results does not depend on the order of insertion (Amble and Knuth 1974).
inline void insert_arc(Span<Arc> table, Arc arc) {
  std::size_t slot = home_slot(arc, table.size());
  for (std::size_t probes = 0; arc.context != kEmptyContext; ++probes) {
    if (probes == table.size()) throw std::out_of_range("the table of arcs is full");
    Arc& held = table[slot];
    if (key_of(held.context, held.word) > key_of(arc.context, arc.word)) std::swap(held, arc);
    if (++slot == table.size()) slot = 0;
  }
}

inline void insert_arcs(Span<Arc> table, Span<const Arc> arcs) {
  constexpr std::size_t kAhead = 16;
  for (std::size_t i = 0; i < arcs.size(); ++i) {
    if (i + kAhead < arcs.size()) {
      const std::size_t slot = home_slot(arcs[i + kAhead], table.size());
      gapsmt::prefetch(table.begin() + slot);
    }
    insert_arc(table, arcs[i]);
  }
}

using FilterRow = std::array<std::uint64_t, kCellsPerRow>;

// The rows of the wide filter of a context; 0 if a narrow one will do.
inline std::size_t filter_rows(std::size_t followers) {
  constexpr std::size_t kWordsPerRow = 12;
  if (followers <= kWordsPerRow) return 0;
  return std::size_t{1} << bit_width((followers - 1) / kWordsPerRow);
}

// Gives each context the filter of its arcs, which must stand together. `contexts` begins with
// `first_state`. Returns the wide filters, which belong in the table from `first_row` on.
inline std::vector<FilterRow> make_filters(Span<Context> contexts, State first_state,
                                           Span<const Arc> arcs, std::uint32_t first_row) {
  std::vector<FilterRow> wide;
  for (const Arc *arc = arcs.begin(), *end; arc != arcs.end();) {
    end = std::find_if(arc, arcs.end(), [&](const Arc& a) { return a.context != arc->context; });
    std::uint64_t& mask = contexts.at(arc->context - first_state).mask;
    if (const std::size_t rows = filter_rows(end - arc)) {
      mask = std::uint64_t{rows * kCellsPerRow - 1} << 32 | (first_row + wide.size());
      wide.resize(wide.size() + rows);
      for (; arc != end; ++arc) {
        const std::uint64_t cell = wide_cell(mask, arc->word);
        wide.at(cell / kCellsPerRow - first_row)[cell % kCellsPerRow] |= filter_bits(arc->word);
      }
    } else {
      for (mask = kNarrow; arc != end; ++arc) mask |= filter_bits(arc->word);
    }
  }
  return wide;
}

}  // namespace gapsmt::lm
