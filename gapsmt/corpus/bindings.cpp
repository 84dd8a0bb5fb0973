// Finding a word in a stored vocabulary; vocabulary.py describes the arrays.
#include <algorithm>
#include <string_view>

#include "gapsmt/support/numpy.hpp"

namespace gapsmt::corpus {
namespace {

// It keeps its arrays alive. They may be damaged, so each index read from one is checked.
class Spellings {
 public:
  Spellings(InArray<std::uint8_t> text, InArray<std::int64_t> starts, InArray<WordId> alphabetical)
      : text_(text), starts_(starts), alphabetical_(alphabetical) {}

  std::size_t rank(nb::bytes spelling) const {
    const Span<const WordId> ids = view(alphabetical_);
    const auto is_before = [&, sought = view_of(spelling)](WordId id) { return of(id) < sought; };
    return std::partition_point(ids.begin(), ids.end(), is_before) - ids.begin();
  }

  WordId find(nb::bytes spelling) const {
    const Span<const WordId> ids = view(alphabetical_);
    const std::size_t at = rank(spelling);
    return at < ids.size() && of(ids[at]) == view_of(spelling) ? ids[at] : kUnknown;
  }

 private:
  static std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

  std::string_view of(std::size_t id) const {
    const Span<const std::int64_t> starts = view(starts_);
    const Span<const std::uint8_t> bytes = view(text_).slice(starts.at(id), starts.at(id + 1));
    return {reinterpret_cast<const char*>(bytes.begin()), bytes.size()};
  }

  InArray<std::uint8_t> text_;
  InArray<std::int64_t> starts_;
  InArray<WordId> alphabetical_;
};

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  // For all the kernels, which are never loaded without this one. Commands leave their objects to
  // the system when they exit, and nanobind would report each.
  nb::set_leak_warnings(false);
  nb::class_<Spellings>(module, "Spellings")
      .def(nb::init<InArray<std::uint8_t>, InArray<std::int64_t>, InArray<WordId>>(), "text"_a,
           "starts"_a, "alphabetical"_a)
      .def("rank", &Spellings::rank)
      .def("find", &Spellings::find);
}

}  // namespace gapsmt::corpus
