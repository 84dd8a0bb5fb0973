#include "gapsmt/memory/bindings.hpp"

#include "gapsmt/memory/suffixes.hpp"

namespace gapsmt::memory {
namespace {

auto py_suffix_array(nb::handle given, std::size_t first) {
  const IndexedText text = text_of(given);
  return to_numpy<Position>(without_gil([&] { return suffix_array(text, first); }));
}

auto py_sort_by_word(nb::handle given) {
  const IndexedText text = text_of(given);
  return to_numpy<Position>(without_gil([&] { return sort_by_word(text, 0); }));
}

auto find_words(nb::handle given, const InArray<WordId>& words) {
  const IndexedText text = text_of(given);
  const Range range = text.find(view(words));
  std::vector<Position> starts;
  for (std::size_t rank = range.first; rank < range.last; ++rank)
    starts.push_back(text.suffix(rank));
  return to_numpy<Position>(std::move(starts));
}

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  module.def("suffix_array", &py_suffix_array, "text"_a, "first"_a);
  module.def("sort_by_word", &py_sort_by_word, "text"_a);
  module.def("find_words", &find_words, "text"_a, "words"_a);
}

}  // namespace gapsmt::memory
