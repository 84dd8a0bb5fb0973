// The options of the bank's sources, by Reader::key. Threads share one, so that each source is
// worked out once. It does not own them: all who add to it must last as long as it is used.
#pragma once

#include <mutex>

#include "gapsmt/support/flat_map.hpp"

namespace gapsmt::decoder {

struct Option;

class OptionCache {
 public:
  // `make` runs without the lock. Two threads may make the same options, and either will do.
  template <typename Make>
  Span<const Option> find_or_add(std::uint64_t key, Make make) {
    std::unique_lock<std::mutex> lock(mutex_);
    if (const Span<const Option>* found = options_.find(key)) return *found;
    lock.unlock();
    const Span<const Option> made = make();
    lock.lock();
    return options_.find_or_add(key, [&] { return made; });
  }

  // No other thread may be using it.
  void clear() { options_.clear(); }

 private:
  std::mutex mutex_;
  FlatMap<Span<const Option>> options_;
};

}  // namespace gapsmt::decoder
