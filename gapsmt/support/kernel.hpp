// What all kernels share: reserved ids, views of arrays, and bit tricks. Free of Python.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>

#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace gapsmt {

using WordId = std::int32_t;

// The ids that corpus/vocabulary.py reserves.
constexpr WordId kGap = 0;
constexpr WordId kUnknown = 1;
constexpr WordId kSentenceStart = 2;
constexpr WordId kSentenceEnd = 3;

// A view of an array that someone else owns.
template <typename T>
class Span {
 public:
  Span() = default;
  Span(T* data, std::size_t size) : data_(data), size_(size) {}

  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T& operator[](std::size_t index) const { return data_[index]; }

  // Checked access, for indices read from a model's files, which may be damaged. Python sees
  // std::out_of_range as IndexError.
  T& at(std::size_t index) const {
    if (index >= size_) throw std::out_of_range("an index points outside its array");
    return data_[index];
  }
  Span slice(std::size_t first, std::size_t last) const {
    if (first > last || last > size_) throw std::out_of_range("a range lies outside its array");
    return {data_ + first, last - first};
  }
  Span row(std::size_t index, std::size_t width) const {
    return slice(index * width, (index + 1) * width);
  }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

// The index of the lowest set bit. `bits` must not be 0.
inline int lowest_bit(std::uint64_t bits) {
#ifdef _MSC_VER
  unsigned long index;
  _BitScanForward64(&index, bits);
  return static_cast<int>(index);
#else
  return __builtin_ctzll(bits);
#endif
}

// One more than the index of the highest set bit; 0 for 0.
inline int bit_width(std::uint64_t bits) {
#ifdef _MSC_VER
  unsigned long index;
  return _BitScanReverse64(&index, bits) ? static_cast<int>(index) + 1 : 0;
#else
  return bits ? 64 - __builtin_clzll(bits) : 0;
#endif
}

// The number of set bits, without an instruction that older processors lack.
inline int count_bits(std::uint64_t bits) {
  bits -= (bits >> 1) & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333);
  return static_cast<int>((((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56);
}

// A mask of the `count` lowest bits, for a count from 0 to 64.
inline std::uint64_t low_bits(int count) {
  return count >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
}

// Folds a value into a running hash.
inline std::uint64_t hash_combine(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15;
  return hash ^ (hash >> 32);
}

inline void prefetch([[maybe_unused]] const void* address) {
#ifndef _MSC_VER
  __builtin_prefetch(address);
  asm volatile("");  // or GCC may drop a function that does nothing but prefetch
#endif
}

}  // namespace gapsmt
