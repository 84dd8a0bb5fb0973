// A matrix whose rows are laid out for loops that compilers vectorise.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

// Compiles a function twice, and chooses by the processor when the module is loaded. Both versions
// add in the same order, so their results are equal. The function must not throw.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_ADDRESS__)
#define GAPSMT_WIDE_VECTORS __attribute__((target_clones("avx2", "default"), flatten))
#else
#define GAPSMT_WIDE_VECTORS
#endif

namespace gapsmt::align {

constexpr int kLanes = 8;   // floats in a wide vector, or in two of those that every processor has
constexpr int kMargin = 8;  // cells that may be read on either side of a row

constexpr int padded(int size) { return (size + kLanes - 1) / kLanes * kLanes; }

// Each row is padded with zeros to a multiple of kLanes, and has kMargin more on either side.
class Matrix {
 public:
  // Fills with zeros, in the memory of the last use if that is enough.
  void reset(int rows, int columns) {
    rows_ = rows;
    columns_ = columns;
    stride_ = padded(columns) + kMargin;
    const std::size_t size = kMargin + rows * stride_;
    cells_.resize(std::max(size, cells_.size()));
    std::fill_n(cells_.begin(), size, 0.0f);
  }

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  std::ptrdiff_t stride() const { return stride_; }
  float* operator[](int row) { return cells_.data() + kMargin + row * stride_; }
  const float* operator[](int row) const { return cells_.data() + kMargin + row * stride_; }

 private:
  std::vector<float> cells_;
  int rows_ = 0;
  int columns_ = 0;
  std::ptrdiff_t stride_ = 0;
};

// Calls `apply(i)` for each i below `size`, a multiple of kLanes. The calls must be independent.
template <typename Apply>
inline void for_each_cell(int size, Apply apply) {
  for (std::ptrdiff_t first = 0; first < size; first += kLanes) {
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#pragma GCC unroll 1  // or it is unrolled first, and then not vectorised
#endif
    for (int lane = 0; lane < kLanes; ++lane) apply(first + lane);
  }
}

// Sums go lane by lane, since a compiler may not reorder float additions by itself.
template <typename Term>
inline float sum_of(int size, Term term) {
  float lanes[kLanes] = {};
  for (std::ptrdiff_t first = 0; first < size; first += kLanes) {
    for_each_cell(kLanes, [&](auto lane) { lanes[lane] += term(first + lane); });
  }
  return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
         ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

inline float dot(const float* one, const float* other, int size) {
  return sum_of(size, [=](auto i) { return one[i] * other[i]; });
}

inline float sum(const float* values, int size) {
  return sum_of(size, [=](auto i) { return values[i]; });
}

}  // namespace gapsmt::align
