// The stochastic edit distance of Ristad and Yianilos (1998), between two alphabets.
#pragma once

#include "gapsmt/guessing/word_index.hpp"

namespace gapsmt::guessing {

// The ways to write one pair of words as a series of edits.
class EditLattice {
 public:
  // table[s * width + t] is the probability of an edit. The letter kGap stands for none.
  EditLattice(Span<const double> table, std::size_t width) : table_(table), width_(width) {}

  // The probability of the pair, summed over all series.
  double forward(Letters source, Letters target) {
    fill(source, target, [](double a, double b) { return a + b; });
    return forward_.back();
  }

  // After `forward`: adds the expected count of each edit, times `weight`.
  void count(double weight, Span<double> counts) {
    backward_.assign(forward_.size(), 0);
    backward_.back() = weight / forward_.back();
    for (std::size_t i = source_.size() + 1; i-- > 0;) {
      for (std::size_t j = target_.size() + 1; j-- > 0;) {
        for_each_edit_into(i, j, [&](std::size_t from, std::size_t edit) {
          const double rest = table_[edit] * backward_[cell(i, j)];
          backward_[from] += rest;
          counts[edit] += forward_[from] * rest;
        });
      }
    }
  }

  // For each source letter, how many target letters it gives in the likeliest series. Inserted
  // letters go with the source letter before them, or with the first.
  void align(Letters source, Letters target, Span<std::int32_t> sizes) {
    fill(source, target, [](double a, double b) { return std::max(a, b); });
    for (std::size_t here = forward_.size() - 1; here > 0;) {
      const std::size_t i = here / (target.size() + 1), j = here % (target.size() + 1);
      double best = -1;
      for_each_edit_into(i, j, [&](std::size_t from, std::size_t edit) {
        if (forward_[from] * table_[edit] > best) best = forward_[from] * table_[edit], here = from;
      });
      sizes.at(i > 0 ? i - 1 : 0) += here % (target.size() + 1) < j;
    }
  }

 private:
  std::size_t cell(std::size_t i, std::size_t j) const { return i * (target_.size() + 1) + j; }

  template <typename Visit>
  void for_each_edit_into(std::size_t i, std::size_t j, Visit visit) const {
    if (i > 0 && j > 0) visit(cell(i - 1, j - 1), source_[i - 1] * width_ + target_[j - 1]);
    if (i > 0) visit(cell(i - 1, j), source_[i - 1] * width_ + kGap);
    if (j > 0) visit(cell(i, j - 1), kGap * width_ + target_[j - 1]);
  }

  template <typename Combine>
  void fill(Letters source, Letters target, Combine combine) {
    for (const Letter letter : source) table_.row(letter, width_);  // these check the letters
    for (const Letter letter : target) table_.row(0, width_).at(letter);
    source_ = source;
    target_ = target;
    forward_.resize(cell(source.size(), target.size()) + 1);
    for (std::size_t i = 0; i <= source.size(); ++i) {
      for (std::size_t j = 0; j <= target.size(); ++j) {
        double total = i + j == 0;
        for_each_edit_into(i, j, [&](std::size_t from, std::size_t edit) {
          total = combine(total, forward_[from] * table_[edit]);
        });
        forward_[cell(i, j)] = total;
      }
    }
  }

  const Span<const double> table_;
  const std::size_t width_;
  Letters source_, target_;
  std::vector<double> forward_, backward_;
};

}  // namespace gapsmt::guessing
