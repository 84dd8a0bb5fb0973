// Filling the arrays that an Automaton reads.
#pragma once

#include <utility>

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

// Enters each arc in the Bloom filter of its context. `contexts` begins with state `first`.
inline void mark_followers(Span<Context> contexts, State first, Span<const Arc> arcs) {
  for (const Arc& arc : arcs) contexts.at(arc.context - first).mask |= filter_bit(arc.word);
}

}  // namespace gapsmt::lm
