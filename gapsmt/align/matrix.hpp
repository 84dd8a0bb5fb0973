// A matrix whose rows are laid out for loops that compilers vectorise.
#pragma once

#include <cstddef>
#include <vector>

namespace gapsmt::align {

constexpr int kLanes = 4;   // floats in the vectors that every 64-bit processor has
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
    cells_.assign(kMargin + rows * stride_, 0.0f);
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

// Sums go lane by lane, since a compiler may not reorder float additions by itself. `size` must be
// a multiple of kLanes.
inline float dot(const float* one, const float* other, int size) {
  float lanes[kLanes] = {};
  for (int first = 0; first < size; first += kLanes) {
    for (int lane = 0; lane < kLanes; ++lane)
      lanes[lane] += one[first + lane] * other[first + lane];
  }
  return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

inline float sum(const float* values, int size) {
  float lanes[kLanes] = {};
  for (int first = 0; first < size; first += kLanes) {
    for (int lane = 0; lane < kLanes; ++lane) lanes[lane] += values[first + lane];
  }
  return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

}  // namespace gapsmt::align
