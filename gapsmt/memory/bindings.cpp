#include "gapsmt/memory/bindings.hpp"

#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <optional>

#include "gapsmt/memory/agreement.hpp"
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

auto read_linked(nb::handle given, std::size_t sentence) {
  const IndexedText text = text_of(given);
  Words words, cepts;
  read_sentence(text, sentence, words);
  for (std::size_t at = 0; at < words.size(); ++at) {
    cepts.push_back(text.tokens.at(text.starts[sentence] + at)[IndexedText::kCept]);
  }
  return std::tuple(words, cepts);
}

// A view of corpus/sentences.py's class.
struct Sentences {
  explicit Sentences(nb::handle given)
      : words(view(field<WordId>(given, "words"))),
        starts(view(field<std::int64_t>(given, "starts"))) {}

  Span<const WordId> operator[](std::size_t i) const {
    return words.slice(starts.at(i), starts.at(i + 1));
  }

  Span<const WordId> words;
  Span<const std::int64_t> starts;
};

Corpus corpus_of(nb::handle given) {
  return {text_of(given.attr("source")), text_of(given.attr("target"))};
}

auto py_ties(nb::handle corpus, const Words& source, const Words& words) {
  return ties(corpus_of(corpus), source, words);
}

// The fuzzy matches of some sentences.
class Matches {
 public:
  Matches(nb::tuple given_corpora, nb::handle given, std::size_t count, double least_similarity,
          std::size_t most_places, nb::handle given_concordance) {
    std::vector<Corpus> corpora;
    std::vector<IndexedText> sources;
    for (nb::handle each : given_corpora) {
      sources.push_back(corpora.emplace_back(corpus_of(each)).source);
    }
    const Corpus concordance = corpus_of(given_concordance);
    const Sentences sentences(given);
    const nb::gil_scoped_release released;
    for (std::size_t i = 0; i + 1 < sentences.starts.size(); ++i) {
      lists_.push_back(nearest(sources, sentences[i], {count, least_similarity, most_places}));
      std::vector<MatchedTarget>& matched = targets_.emplace_back();
      for (const auto& [similarity, text, pair] : lists_.back()) {
        matched.push_back(
            {similarity, gapped_target(corpora[text], pair, sentences[i], concordance)});
      }
    }
  }

  auto of(std::size_t sentence) const {
    std::vector<std::tuple<double, std::uint32_t, std::uint32_t>> rows;
    for (const Match& each : lists_.at(sentence)) {
      rows.emplace_back(each.similarity, each.text, each.sentence);
    }
    return rows;
  }

  auto counts() const {
    std::vector<std::int64_t> sizes;
    for (const auto& list : lists_) sizes.push_back(static_cast<std::int64_t>(list.size()));
    return to_numpy<std::int64_t>(std::move(sizes));
  }

  auto features(nb::handle given, const InArray<std::int64_t>& owners) const {
    const Sentences translations(given);
    const Span<const std::int64_t> sentences = view(owners);
    return to_numpy<double>(without_gil([&] {
      std::vector<FuzzyFeatures> rows;
      std::optional<Agreement> agreement;
      for (std::size_t row = 0; row < sentences.size(); ++row) {
        if (row == 0 || sentences[row] != sentences[row - 1])
          agreement.emplace(targets_.at(sentences[row]));
        rows.push_back(agreement->of(translations[row]));
      }
      return rows;
    }));
  }

 private:
  std::vector<std::vector<Match>> lists_;
  std::vector<std::vector<MatchedTarget>> targets_;
};

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  module.def("suffix_array", &py_suffix_array, "text"_a, "first"_a);
  module.def("sort_by_word", &py_sort_by_word, "text"_a);
  module.def("find_words", &find_words, "text"_a, "words"_a);
  module.def("read_linked", &read_linked, "text"_a, "sentence"_a);
  module.def("ties", &py_ties, "corpus"_a, "source"_a, "words"_a);
  nb::class_<Matches>(module, "Matches")
      .def(nb::init<nb::tuple, nb::handle, std::size_t, double, std::size_t, nb::handle>(),
           "corpora"_a, "sentences"_a, "count"_a, "least_similarity"_a, "most_places"_a,
           "concordance"_a)
      .def("__getitem__", &Matches::of)
      .def("counts", &Matches::counts)
      .def("features", &Matches::features, "translations"_a, "sentences"_a);
}

}  // namespace gapsmt::memory
