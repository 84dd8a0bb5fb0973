// The extensions that lead to one stack, waiting to be tried, roughly best first.
#pragma once

#include "gapsmt/decoder/beam/stack.hpp"

namespace gapsmt::decoder {

// A match, offered to a family of hypotheses.
struct Offer {
  Move move;
  const Hypothesis* family;  // its first leader
  Orientation likely_exit;   // of the step after this one
  double future;
  double priority;  // of its best extension, slack included

  // What an option is expected to add, without context.
  float value_of(const Option& option) const {
    return option.estimate + option.backward[move.orientation] +
           (move.is_last ? 0 : option.forward[likely_exit]);
  }

  // How far a parent is behind the best of the family, and an option behind the best of the match.
  double lag_of(const Hypothesis& parent) const { return family->priority - parent.priority; }
  float lag_of(const Option& option) const {
    return move.match->options[0].monotone_estimate() - option.monotone_estimate();
  }
};

// One leader of an offer's family, with the next option that it is to try.
struct Extension {
  const Offer* offer;
  const Hypothesis* parent;
  const Option* option;
  double base;  // the priority, but for the option
};

// A bucket queue. Each bucket holds a band of priorities in no order, and the last has no bottom.
class Agenda {
 public:
  struct Bucket {
    std::vector<const Offer*> offers;
    std::vector<Extension> extensions;
  };

  void clear(double top, double band) {
    for (; !empty(); ++best_) {
      best().offers.clear();
      best().extensions.clear();
    }
    top_ = top;
    band_ = band;
    bands_per_unit_ = 1 / band;
    best_ = end_ = 0;
  }

  // The bucket for a priority, or the best that is left if that one has been taken.
  Bucket& at(double priority) {
    const double depth = std::min<double>(kLast, (top_ - priority) * bands_per_unit_);
    const int index = static_cast<int>(std::max<double>(best_, depth));
    end_ = std::max(end_, index + 1);
    return buckets_[index];
  }

  bool empty() const { return best_ >= end_; }
  Bucket& best() { return buckets_[best_]; }
  double bottom_of_best() const { return best_ < kLast ? top_ - (best_ + 1) * band_ : kWorst; }

  // Empties the best bucket, and leaves its extensions in `taken`.
  void take_best(std::vector<Extension>& taken) {
    best().offers.clear();
    taken.clear();
    taken.swap(best().extensions);
    if (best_ == kLast) end_ = 0;
    best_ = std::min(best_ + 1, kLast);
  }

 private:
  static constexpr int kLast = 15;

  std::array<Bucket, kLast + 1> buckets_;
  int best_ = 0, end_ = 0;
  double top_ = 0, band_ = 0, bands_per_unit_ = 0;
};

}  // namespace gapsmt::decoder
