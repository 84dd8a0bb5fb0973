// The options of the bank's sources, by Reader::key. Threads share one, so that each source is
// worked out once. It does not own them: all who add to it must last as long as it is used.
#pragma once

#include <mutex>
#include <optional>

#include "gapsmt/support/flat_map.hpp"

namespace gapsmt::decoder {

struct Option;

class OptionCache {
 public:
  std::optional<Span<const Option>> find(std::uint64_t key) {
    const std::lock_guard<std::mutex> lock(mutex_);
    const Span<const Option>* found = options_.find(key);
    return found ? std::optional(*found) : std::nullopt;
  }

  // Two threads may make the same options, and either will do.
  void add(std::uint64_t key, Span<const Option> made) {
    const std::lock_guard<std::mutex> lock(mutex_);
    options_.find_or_add(key, [&] { return made; });
  }

  // No other thread may be using it.
  void clear() { options_.clear(); }

 private:
  std::mutex mutex_;
  FlatMap<Span<const Option>> options_;
};

}  // namespace gapsmt::decoder
