// The memory of the threads that translate with one model, and the options that they share.
#pragma once

#include <list>
#include <memory>
#include <mutex>
#include <optional>

#include "gapsmt/decoder/beam/search.hpp"
#include "gapsmt/decoder/forced/prefix.hpp"

namespace gapsmt::decoder {

// What one thread needs for a sentence.
struct Workspace {
  Workspace(const Model& model, OptionCache& options)
      : chart(model, &options), steps(model, chart) {}

  Chart chart;
  StepModel steps;
  std::optional<PrefixSearch> prefix;  // made when it is first needed
  BeamSearch beam{steps, chart};
};

// Each workspace uses options that the others made. So when those take too much memory, a whole
// generation of workspaces is replaced, and is freed once its last sentence is done.
class Workspaces {
 public:
  template <typename Work>
  void lend(const Model& model, Work work) {
    std::unique_lock<std::mutex> lock(mutex_);
    const std::shared_ptr<Generation> generation = current_;
    Workspace& space = generation->take(model);
    lock.unlock();
    const std::size_t bytes_before = space.chart.bytes_in_use();
    try {
      work(space);
    } catch (...) {
      retire(*generation);  // since the workspace was left half way
      throw;
    }
    lock.lock();
    generation->bytes += space.chart.bytes_in_use() - bytes_before;
    generation->idle.push_back(&space);
    const bool is_full = generation->bytes > kMaxStoredBytes;
    lock.unlock();
    if (is_full) retire(*generation);
  }

 private:
  struct Generation {
    OptionCache options;
    std::list<Workspace> all;
    std::vector<Workspace*> idle;
    std::size_t bytes = 0;

    Workspace& take(const Model& model) {
      if (idle.empty()) return all.emplace_back(model, options);
      Workspace& space = *idle.back();
      idle.pop_back();
      return space;
    }
  };

  void retire(const Generation& generation) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (&generation == current_.get()) current_ = std::make_shared<Generation>();
  }

  std::mutex mutex_;
  std::shared_ptr<Generation> current_ = std::make_shared<Generation>();
};

}  // namespace gapsmt::decoder
