// gapsmt.lm._kernel. The stub _kernel.pyi describes each function.
#include <nanobind/stl/pair.h>

#include "gapsmt/lm/automaton.hpp"
#include "gapsmt/lm/exchange.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::lm {
namespace {

using Rows = InArray<std::uint32_t>;

// Arrays that a kernel changes in place. Their arguments are `noconvert`: a copy would be lost.
template <typename T>
using Mutable = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

void open_automaton(Automaton* self, const Rows& unigrams, const InArray<std::uint8_t>& states,
                    const InArray<std::uint8_t>& arcs) {
  new (self) Automaton(Tables(view_rows<Unigram>(unigrams), view(states), view(arcs)));
}

Automaton open_format1(const Rows& contexts, const Rows& unigrams, const Rows& arcs, State start) {
  return {{view_rows<format1::Context>(contexts), view_rows<format1::Arc>(unigrams),
           view_rows<format1::Arc>(arcs)},
          start};
}

Neighbours neighbours_of(nb::handle side) {
  return {view(nb::cast<InArray<std::int64_t>>(side.attr("starts"), false)),
          view(nb::cast<InArray<WordId>>(side.attr("words"), false)),
          view(nb::cast<InArray<Count>>(side.attr("counts"), false))};
}

auto steps(const Automaton& automaton, const InArray<State>& states, const InArray<WordId>& words) {
  std::vector<float> scores(states.size());
  std::vector<State> nexts(states.size());
  {
    nb::gil_scoped_release released;
    for (std::size_t i = 0; i < states.size(); ++i) {
      const Step step = automaton.step(view(states)[i], view(words).at(i));
      scores[i] = step.score;
      nexts[i] = step.next;
    }
  }
  return std::pair(to_numpy<float>(std::move(scores)), to_numpy<State>(std::move(nexts)));
}

OutArray<float> score(const Automaton& automaton, const InArray<WordId>& words,
                      const InArray<std::int64_t>& starts, bool markers) {
  std::vector<float> scores;
  {
    nb::gil_scoped_release released;
    scores.reserve(words.size() + starts.size());
    for (std::size_t i = 1; i < starts.size(); ++i) {
      Step step{0, markers ? automaton.start() : kEmptyContext};
      for (const WordId word : view(words).slice(view(starts)[i - 1], view(starts)[i])) {
        step = automaton.step(step.next, word);
        scores.push_back(step.score);
      }
      if (markers) scores.push_back(automaton.step(step.next, kSentenceEnd).score);
    }
  }
  return to_numpy<float>(std::move(scores));
}

Automaton with_sentences(const Automaton& automaton, const InArray<WordId>& words,
                         const InArray<std::int64_t>& starts, bool lightly) {
  return without_gil([&] { return automaton.with_sentences(view(words), view(starts), lightly); });
}

OutArray<std::uint32_t> hash_arcs(const InArray<std::int64_t>& starts, const Rows& owners,
                                  const Rows& first_states, const Rows& nexts, const Rows& scores) {
  std::vector<Slot> slots(view(starts).at(starts.size() - 1));
  without_gil([&] {
    const Span<Slot> table(slots.data(), slots.size());
    for (std::size_t i = 0; i < owners.size(); ++i) {
      const std::size_t owner = view(owners)[i];
      insert_arc(table.slice(view(starts).at(owner), view(starts).at(owner + 1)),
                 view(first_states).at(i), {view(nexts).at(i), view(scores).at(i)});
    }
  });
  return to_numpy<std::uint32_t>(std::move(slots));
}

OutArray<std::int64_t> take_numbers(const Mutable<std::int64_t>& cursors,
                                    const InArray<WordId>& words) {
  std::vector<std::int64_t> numbers;
  {
    nb::gil_scoped_release released;
    const Span<std::int64_t> next(cursors.data(), cursors.size());
    numbers.reserve(words.size());
    for (const WordId word : view(words)) numbers.push_back(next.at(word)++);
  }
  return to_numpy<std::int64_t>(std::move(numbers));
}

void exchange(const Mutable<ClassId>& classes, nb::handle before, nb::handle after,
              const InArray<WordId>& words, ClassId first_class, ClassId class_count) {
  const Neighbours left = neighbours_of(before), right = neighbours_of(after);
  nb::gil_scoped_release released;
  Exchange clustering(left, right, {classes.data(), classes.size()}, first_class, class_count);
  for (const WordId word : view(words)) clustering.move(word);
}

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  nb::class_<Automaton>(module, "Automaton")
      .def("__init__", &open_automaton, "unigrams"_a.noconvert(), "states"_a.noconvert(),
           "arcs"_a.noconvert())
      .def("start", &Automaton::start)
      .def("with_sentences", &with_sentences, "words"_a, "starts"_a, "lightly"_a)
      .def("gain", &Automaton::gain)
      .def("steps", &steps, "states"_a, "words"_a)
      .def("score", &score, "words"_a, "starts"_a, "markers"_a);
  module.def("open_format1", &open_format1, "contexts"_a.noconvert(), "unigrams"_a.noconvert(),
             "arcs"_a.noconvert(), "start"_a);
  module.def("hash_arcs", &hash_arcs, "starts"_a, "owners"_a, "first_states"_a, "nexts"_a,
             "scores"_a);
  module.def("take_numbers", &take_numbers, "cursors"_a.noconvert(), "words"_a);
  module.def("exchange", &exchange, "classes"_a.noconvert(), "before"_a, "after"_a, "words"_a,
             "first_class"_a, "class_count"_a);
}

}  // namespace gapsmt::lm
