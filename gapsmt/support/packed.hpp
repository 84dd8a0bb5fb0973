// Reading the bit-packed tables of packed.py, which describes their layout.
#pragma once

#include <array>
#include <cstring>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt {

// A view of one column of a packed table. Throws std::out_of_range if the table is damaged.
class PackedColumn {
 public:
  PackedColumn() = default;

  PackedColumn(Span<const std::uint8_t> table, std::size_t column) : bytes_(table.begin()) {
    const std::size_t columns = table.at(table.size() - kTrailerBytes);
    const std::size_t row_bytes = table.size() - kTrailerBytes - columns;
    const Span<const std::uint8_t> widths = table.slice(row_bytes, row_bytes + columns);
    std::memcpy(&rows_, table.end() - sizeof rows_, sizeof rows_);
    width_ = widths.at(column);
    for (std::size_t i = 0; i < columns; ++i) {
      if (i < column) offset_ += widths[i];
      stride_ += widths[i];
    }
    if (width_ > kMaxWidth || rows_ >> 48 || (rows_ * stride_ + 7) / 8 != row_bytes) {
      throw std::out_of_range("a packed table has the wrong size");
    }
    mask_ = low_bits(width_);
  }

  std::size_t size() const { return rows_; }
  int width() const { return width_; }

  std::uint64_t operator[](std::size_t row) const {
    const std::uint64_t bit = row * stride_ + offset_;
    std::uint64_t bits;
    std::memcpy(&bits, bytes_ + bit / 8, sizeof bits);  // at worst, this reads into the trailer
    return bits >> bit % 8 & mask_;
  }

  std::uint64_t at(std::size_t row) const {
    if (row >= rows_) throw std::out_of_range("an index points outside its array");
    return (*this)[row];
  }

  void prefetch(std::size_t row) const {
    if (row < rows_) gapsmt::prefetch(bytes_ + (row * stride_ + offset_) / 8);
  }

 private:
  static constexpr std::size_t kTrailerBytes = 9;  // not counting the widths
  static constexpr int kMaxWidth = 57;

  const std::uint8_t* bytes_ = nullptr;
  std::uint64_t rows_ = 0, stride_ = 0, offset_ = 0, mask_ = 0;
  int width_ = 0;
};

// A view of all the columns of a packed table: table[row][column].
template <std::size_t kColumns>
class PackedTable {
 public:
  struct Row {
    const PackedTable& table;
    std::size_t index;

    std::uint64_t operator[](std::size_t column) const { return table.columns_[column][index]; }
  };

  PackedTable() = default;
  PackedTable(Span<const std::uint8_t> table) {
    for (std::size_t column = 0; column < kColumns; ++column) columns_[column] = {table, column};
  }

  std::size_t size() const { return columns_[0].size(); }
  Row operator[](std::size_t row) const { return {*this, row}; }
  Row at(std::size_t row) const {
    if (row >= size()) throw std::out_of_range("an index points outside its array");
    return {*this, row};
  }
  void prefetch(std::size_t row) const { columns_[0].prefetch(row); }

 private:
  std::array<PackedColumn, kColumns> columns_;
};

}  // namespace gapsmt
