// gapsmt.guessing._kernel. The stub _kernel.pyi describes each function.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "gapsmt/guessing/edits.hpp"
#include "gapsmt/guessing/paths.hpp"
#include "gapsmt/guessing/relatives.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::guessing {
namespace {

using Bytes = InArray<std::uint8_t>;

// Words as `Sentences` of letters.
struct Words {
  Letters letters;
  Span<const std::int64_t> starts;

  explicit Words(nb::handle words)
      : letters(view(field<Letter>(words, "words"))),
        starts(view(field<std::int64_t>(words, "starts"))) {}
  std::size_t size() const { return starts.size() - 1; }
  Letters operator[](std::size_t i) const { return letters.slice(starts.at(i), starts.at(i + 1)); }
};

void open_index(WordIndex* self, const Bytes& words, const Bytes& letters,
                const Bytes& bucket_starts, const Bytes& postings) {
  new (self)
      WordIndex{view(words), {view(letters), 0}, {view(bucket_starts), 0}, {view(postings), 0}};
  self->bucket_starts.at(1);  // there must be a bucket
}

auto relatives(const WordIndex& index, const std::vector<Letter>& word, bool is_capitalised,
               WordId left_out) {
  Relatives found = without_gil([&] {
    return RelativeFinder(index, {word.data(), word.size()}, is_capitalised).find(left_out);
  });
  return std::tuple(to_numpy<WordId>(std::move(found.words)),
                    to_numpy<float>(std::move(found.features)),
                    to_numpy<std::uint32_t>(std::move(found.keys)));
}

OutArray<std::uint32_t> all_trigrams(nb::handle spellings, std::size_t buckets) {
  const Words words(spellings);
  std::vector<std::array<std::uint32_t, 2>> rows;
  for (std::uint32_t word = 0; word < words.size(); ++word) {
    for (const std::uint32_t bucket : trigrams(words[word], buckets))
      rows.push_back({bucket, word});
  }
  return to_numpy<std::uint32_t>(std::move(rows));
}

auto expect(nb::handle source, nb::handle target, const InArray<double>& table,
            const InArray<double>& rivals) {
  const Words sources(source), targets(target);
  std::vector<double> shares(sources.size()), counts(table.size());
  without_gil([&] {
    EditLattice lattice(view(table), table.shape(1));
    for (std::size_t i = 0; i < shares.size(); ++i) {
      const double own = lattice.forward(sources[i], targets[i]);
      shares[i] = own / (own + view(rivals).at(i));
      if (shares[i] > 1e-3) lattice.count(shares[i], {counts.data(), counts.size()});
    }
  });
  return std::pair(to_numpy<double>(std::move(shares)), to_numpy<double>(std::move(counts)));
}

OutArray<std::int32_t> align(nb::handle source, nb::handle target, const InArray<double>& table) {
  const Words sources(source), targets(target);
  std::vector<std::int32_t> sizes(sources.letters.size());
  without_gil([&] {
    EditLattice lattice(view(table), table.shape(1));
    for (std::size_t i = 0; i < sources.size(); ++i) {
      const Letters word = sources[i];
      lattice.align(word, targets[i], {sizes.data() + sources.starts[i], word.size()});
    }
  });
  return to_numpy<std::int32_t>(std::move(sizes));
}

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  nb::class_<WordIndex>(module, "WordIndex")
      .def("__init__", &open_index, "words"_a.noconvert(), "letters"_a.noconvert(),
           "bucket_starts"_a.noconvert(), "postings"_a.noconvert())
      .def("relatives", &relatives, "word"_a, "is_capitalised"_a, "left_out"_a);
  module.def("trigrams", &all_trigrams, "words"_a, "buckets"_a);
  module.def("expect", &expect, "source"_a, "target"_a, "table"_a, "rivals"_a);
  module.def("align", &align, "source"_a, "target"_a, "table"_a);
  module.def("best_paths", &best_paths, "model"_a, "places"_a, "beam"_a, "threshold"_a,
             nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace gapsmt::guessing
