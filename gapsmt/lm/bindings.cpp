// gapsmt.lm._kernel. The stub _kernel.pyi describes each function.
#include <nanobind/stl/pair.h>

#include "gapsmt/lm/automaton.hpp"
#include "gapsmt/lm/exchange.hpp"
#include "gapsmt/lm/table.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::lm {
namespace {

using Rows = InArray<std::uint32_t>;

// Arrays that a kernel changes in place. Their arguments are `noconvert`: a copy would be lost.
using MutableRows = nb::ndarray<std::uint32_t, nb::shape<-1, 4>, nb::c_contig, nb::device::cpu>;
template <typename T>
using Mutable = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <typename Row>
Span<Row> mutable_rows(const MutableRows& rows) {
  return {reinterpret_cast<Row*>(rows.data()), rows.shape(0)};
}

void open_automaton(Automaton* self, const Rows& contexts, const Rows& unigrams, const Rows& arcs,
                    State start) {
  new (self) Automaton(view_rows<Context>(contexts), view_rows<Arc>(unigrams), view_rows<Arc>(arcs),
                       start);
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

OutArray<std::uint32_t> home_slots(const Rows& arcs, std::size_t slots) {
  std::vector<std::uint32_t> homes;
  {
    nb::gil_scoped_release released;
    homes.reserve(arcs.shape(0));
    for (const Arc& arc : view_rows<Arc>(arcs)) {
      homes.push_back(static_cast<std::uint32_t>(home_slot(arc, slots)));
    }
  }
  return to_numpy<std::uint32_t>(std::move(homes));
}

std::size_t count_filter_rows(const InArray<std::int64_t>& followers) {
  nb::gil_scoped_release released;
  std::size_t rows = 0;
  for (const std::int64_t count : view(followers)) rows += filter_rows(count);
  return rows;
}

OutArray<std::uint32_t> filters(const MutableRows& contexts, State first_state, const Rows& arcs,
                                std::uint32_t first_row) {
  std::vector<FilterRow> wide;
  {
    nb::gil_scoped_release released;
    wide =
        make_filters(mutable_rows<Context>(contexts), first_state, view_rows<Arc>(arcs), first_row);
  }
  return to_numpy<std::uint32_t>(std::move(wide));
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
      .def("__init__", &open_automaton, "contexts"_a.noconvert(), "unigrams"_a.noconvert(),
           "arcs"_a.noconvert(), "start"_a)
      .def("steps", &steps, "states"_a, "words"_a)
      .def("score", &score, "words"_a, "starts"_a, "markers"_a);
  module.def("home_slots", &home_slots, "arcs"_a, "slots"_a);
  module.def(
      "insert_arcs",
      [](const MutableRows& table, const Rows& arcs) {
        nb::gil_scoped_release released;
        insert_arcs(mutable_rows<Arc>(table), view_rows<Arc>(arcs));
      },
      "table"_a.noconvert(), "arcs"_a);
  module.def("count_filter_rows", &count_filter_rows);
  module.def("make_filters", &filters, "contexts"_a.noconvert(), "first_state"_a, "arcs"_a,
             "first_row"_a);
  module.def("take_numbers", &take_numbers, "cursors"_a.noconvert(), "words"_a);
  module.def("exchange", &exchange, "classes"_a.noconvert(), "before"_a, "after"_a, "words"_a,
             "first_class"_a, "class_count"_a);
}

}  // namespace gapsmt::lm
