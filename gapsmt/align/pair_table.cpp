#include "gapsmt/align/pair_table.hpp"

#include <algorithm>
#include <utility>

namespace gapsmt::align {
namespace {

constexpr int kMaxEvictions = 100;

// False if the evictions seem to run in a circle; one entry is then lost.
bool insert(std::vector<Entry>& row, Entry entry) {
  const std::size_t size = row.size();
  const Key key(entry.target);
  std::size_t index = key.first(size);
  if (row[index].target == key.target || row[key.second(size)].target == key.target) return true;
  for (int evictions = 0; evictions < kMaxEvictions; ++evictions) {
    std::swap(entry, row[index]);
    if (entry.target < 0) return true;
    const Key evicted(entry.target);
    index = index == evicted.first(size) ? evicted.second(size) : evicted.first(size);
  }
  return false;
}

std::vector<Entry> make_row(const std::vector<Entry>& entries) {
  for (std::size_t size = entries.size() * 9 / 4 + 1;; size += size / 8 + 1) {
    std::vector<Entry> row(size);
    const auto fits = [&](Entry entry) { return insert(row, entry); };
    if (std::all_of(entries.begin(), entries.end(), fits)) return row;
  }
}

}  // namespace

PairTable make_table(Span<const WordId> sources, Span<const WordId> targets,
                     Span<const float> values, std::size_t rows) {
  std::vector<std::vector<Entry>> by_source(rows);
  for (std::size_t index = 0; index < values.size(); ++index) {
    by_source.at(sources.at(index)).push_back({targets.at(index), values[index]});
  }
  PairTable table;
  for (const std::vector<Entry>& entries : by_source) {
    const std::vector<Entry> row = make_row(entries);
    table.entries.insert(table.entries.end(), row.begin(), row.end());
    table.starts.push_back(static_cast<std::int64_t>(table.entries.size()));
  }
  return table;
}

}  // namespace gapsmt::align
