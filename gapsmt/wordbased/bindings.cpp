#include <nanobind/stl/tuple.h>

#include "gapsmt/support/numpy.hpp"
#include "gapsmt/wordbased/search.hpp"

namespace gapsmt::wordbased {
namespace {

template <typename T>
Grid<T> grid(nb::handle object, const char* name) {
  const InArray<T> array = field<T>(object, name);
  if (array.ndim() != 2) throw std::invalid_argument("expected a matrix");
  return {view(array), array.shape(1)};
}

Problem as_problem(nb::handle problem) {
  return {view(field<WordId>(problem, "words")),
          grid<std::int32_t>(problem, "candidates"),
          grid<double>(problem, "translations"),
          grid<double>(problem, "fertilities"),
          grid<double>(problem, "alignments"),
          view(field<double>(problem, "nulls")),
          view(field<double>(problem, "lengths")),
          grid<double>(problem, "estimates"),
          nb::cast<double>(problem.attr("language_model_weight"))};
}

Pruning as_pruning(nb::handle pruning) {
  return {nb::cast<std::size_t>(pruning.attr("beam")), nb::cast<double>(pruning.attr("beta")),
          nb::cast<int>(pruning.attr("window")), nb::cast<int>(pruning.attr("insertions"))};
}

auto bound_search(nb::handle problem, nb::handle language_model, nb::handle pruning) {
  const Problem scores = as_problem(problem);
  const lm::Automaton automaton = nb::cast<lm::Automaton>(language_model.attr("automaton"));
  const Pruning limits = as_pruning(pruning);
  Solution solution = without_gil([&] { return search(scores, automaton, limits); });
  return std::tuple(to_numpy<std::int32_t>(std::move(solution.moves)), solution.score);
}

}  // namespace

NB_MODULE(_kernel, module) { module.def("search", &bound_search); }

}  // namespace gapsmt::wordbased
