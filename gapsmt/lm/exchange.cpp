#include "gapsmt/lm/exchange.hpp"

#include <cmath>

namespace gapsmt::lm {

namespace {

constexpr Count kSmallCounts = 1 << 16;
constexpr double kScale = 1 << 16;

std::int64_t rounded_term(Count count) {
  const auto n = static_cast<double>(count);
  return count ? static_cast<std::int64_t>(n * std::log(n) * kScale) : 0;
}

}  // namespace

Exchange::Exchange(Neighbours before, Neighbours after, Span<ClassId> classes, ClassId first_class,
                   ClassId class_count)
    : before_(before),
      after_(after),
      classes_(classes),
      first_class_(first_class),
      class_count_(class_count),
      sizes_(class_count),
      pairs_(sizes_.size() * sizes_.size()),
      transposed_(pairs_.counts.size()),
      left_{sizes_, {}},
      right_{sizes_, {}},
      gains_(class_count) {
  for (Count count = 0; count < kSmallCounts; ++count) small_terms_.push_back(rounded_term(count));
  for (std::size_t word = 0; word < classes.size(); ++word) {
    for (auto i = after.starts[word]; i < after.starts[word + 1]; ++i) {
      const ClassId first = classes[word], second = classes[after.words[i]];
      sizes_[first] += after.counts[i];
      pairs_.counts[cell(first, second)] += after.counts[i];
    }
  }
  for (ClassId first = 0; first < class_count; ++first) {
    for (ClassId second = 0; second < class_count; ++second) {
      set_pair(first, second, pairs_.counts[cell(first, second)]);
    }
  }
}

void Exchange::move(WordId word) {
  ClassId& current = classes_.at(word);
  load_neighbours(word);
  add_to(current, -1);
  current = best_class(current);
  add_to(current, +1);
}

inline std::int64_t Exchange::n_log_n(Count count) const {
  return count < kSmallCounts ? small_terms_[count] : rounded_term(count);
}

inline void Exchange::set_pair(ClassId first, ClassId second, Count count) {
  const std::size_t here = cell(first, second), there = cell(second, first);
  const std::int64_t term = n_log_n(count);
  pairs_.counts[here] = transposed_.counts[there] = count;
  pairs_.terms[here] = transposed_.terms[there] = term;
  pairs_.rises[here] = transposed_.rises[there] =
      static_cast<std::int32_t>(n_log_n(count + 1) - term);
}

void Exchange::load_neighbours(WordId word) {
  gather(before_, word, left_);
  gather(after_, word, right_);
}

// Either side gives the same frequency and repeats, since sentence markers count as neighbours.
void Exchange::gather(const Neighbours& side, WordId word, Profile& profile) {
  for (const ClassId other : profile.classes) profile.counts[other] = 0;
  profile.classes.clear();
  frequency_ = repeats_ = 0;
  for (auto i = side.starts[word]; i < side.starts[word + 1]; ++i) {
    frequency_ += side.counts[i];
    if (side.words[i] == word) {
      repeats_ = side.counts[i];
      continue;
    }
    const ClassId other = classes_[side.words[i]];
    if (profile.counts[other] == 0) profile.classes.push_back(other);
    profile.counts[other] += side.counts[i];
  }
}

void Exchange::add_to(ClassId target, Count sign) {
  const auto add = [&](ClassId first, ClassId second, Count count) {
    set_pair(first, second, pairs_.counts[cell(first, second)] + sign * count);
  };
  for (const ClassId other : left_.classes) add(other, target, left_.counts[other]);
  for (const ClassId other : right_.classes) add(target, other, right_.counts[other]);
  add(target, target, repeats_);
  sizes_[target] += sign * frequency_;
}

void Exchange::add_gains(const Profile& profile, const Table& pairs) {
  std::int64_t* gains = gains_.data();
  const std::size_t size = gains_.size();
  for (const ClassId other : profile.classes) {
    const std::size_t row = cell(other, 0);
    if (const Count added = profile.counts[other]; added == 1) {
      for (std::size_t target = 0; target < size; ++target)
        gains[target] += pairs.rises[row + target];
    } else {
      for (std::size_t target = 0; target < size; ++target) {
        gains[target] += n_log_n(pairs.counts[row + target] + added) - pairs.terms[row + target];
      }
    }
  }
}

ClassId Exchange::best_class(ClassId current) {
  for (ClassId target = 0; target < class_count_; ++target) {
    gains_[target] = 2 * (n_log_n(sizes_[target]) - n_log_n(sizes_[target] + frequency_));
    // N(target, target) grows from both sides at once, which add_gains takes one at a time.
    const Count left = left_.counts[target], right = right_.counts[target];
    if (repeats_ == 0 && (left == 0 || right == 0)) continue;
    const Count own = pairs_.counts[cell(target, target)];
    gains_[target] += n_log_n(own + left + right + repeats_) + n_log_n(own) - n_log_n(own + left) -
                      n_log_n(own + right);
  }
  add_gains(left_, pairs_);
  add_gains(right_, transposed_);
  ClassId best = current;
  for (ClassId target = first_class_; target < class_count_; ++target) {
    if (gains_[target] > gains_[best]) best = target;
  }
  return best;
}

}  // namespace gapsmt::lm
