// A classifier by the names of its fields, for each kernel that reads one.
#pragma once

#include "gapsmt/context/classifier.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::context {

inline Classifier classifier_of(nb::handle classifier) {
  return {view(field<std::uint32_t>(classifier, "patterns")),
          view(field<std::int32_t>(classifier, "classes")),
          view_rows<StoredRow>(field<std::int8_t>(classifier, "weights"))};
}

}  // namespace gapsmt::context
