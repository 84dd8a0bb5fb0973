#include <nanobind/stl/pair.h>

#include "gapsmt/align/cepts.hpp"
#include "gapsmt/numpy.hpp"

namespace gapsmt::align {
namespace {

using Starts = InArray<std::int64_t>;

std::vector<Cept> unlinked_words(const Starts& starts) {
  return std::vector<Cept>(view(starts).at(starts.size() - 1), kUnlinked);
}

auto cepts_of(const InArray<std::int16_t>& links, const Starts& link_starts,
              const Starts& source_starts, const Starts& target_starts) {
  auto source = unlinked_words(source_starts), target = unlinked_words(target_starts);
  {
    nb::gil_scoped_release released;
    find_cepts({view_rows<Link>(links), view(link_starts)},
               {{source.data(), source.size()}, view(source_starts)},
               {{target.data(), target.size()}, view(target_starts)});
  }
  return std::pair(to_numpy<Cept>(std::move(source)), to_numpy<Cept>(std::move(target)));
}

}  // namespace

NB_MODULE(_kernel, module) { module.def("find_cepts", &cepts_of); }

}  // namespace gapsmt::align
