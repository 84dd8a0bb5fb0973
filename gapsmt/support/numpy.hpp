// Passing NumPy arrays into and out of kernels without copies. Only bindings include this.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <utility>
#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt {

namespace nb = nanobind;

template <typename T>
using InArray = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

template <typename T>
using OutArray = nb::ndarray<nb::numpy, T>;

// An array that is a field of a Python object. It is never converted, so it lives as long as that.
template <typename T>
InArray<T> field(nb::handle object, const char* name) {
  return nb::cast<InArray<T>>(object.attr(name), false);
}

// The elements of an array, in row-major order.
template <typename T>
Span<const T> view(const InArray<T>& array) {
  return {array.data(), array.size()};
}

// The rows of a matrix, each seen as one struct.
template <typename Row, typename T>
Span<const Row> view_rows(const InArray<T>& array) {
  if (array.ndim() != 2 || array.shape(1) * sizeof(T) != sizeof(Row)) {
    throw std::out_of_range("a matrix has the wrong number of columns");
  }
  return {reinterpret_cast<const Row*>(array.data()), array.shape(0)};
}

// Hands a vector over to NumPy: numbers as a vector, structs of `T` as the rows of a matrix.
// Needs the GIL.
template <typename T, typename Row>
OutArray<T> to_numpy(std::vector<Row> values) {
  using Values = std::vector<Row>;
  auto held = std::make_unique<Values>(std::move(values));
  T* data = reinterpret_cast<T*>(held->data());
  const std::size_t shape[] = {held->size(), sizeof(Row) / sizeof(T)};
  nb::capsule owner(held.release(),
                    [](void* pointer) noexcept { delete static_cast<Values*>(pointer); });
  return OutArray<T>(data, std::is_same_v<T, Row> ? 1 : 2, shape, owner);
}

template <typename Work>
auto without_gil(Work work) {
  nb::gil_scoped_release released;
  return work();
}

}  // namespace gapsmt
