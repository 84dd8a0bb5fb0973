// Batches in and derivations out, by the names of their fields, for each kernel that searches.
#pragma once

#include "gapsmt/decoder/decoder.hpp"
#include "gapsmt/support/numpy.hpp"

namespace gapsmt::decoder {

inline Batch batch_of(nb::handle batch) {
  return {view(field<std::int64_t>(batch, "starts")),
          view(field<WordId>(batch, "words")),
          view(field<WordId>(batch, "copies")),
          view(field<std::uint8_t>(batch, "walls")),
          view_rows<Forced>(field<std::uint32_t>(batch, "forced")),
          view(field<WordId>(batch, "forced_words")),
          view_rows<Guess>(field<std::uint32_t>(batch, "guesses"))};
}

inline nb::dict to_python(Derivations found) {
  nb::dict arrays;
  arrays["starts"] = to_numpy<std::int64_t>(std::move(found.list_starts));
  arrays["words"] = to_numpy<WordId>(std::move(found.words));
  arrays["word_starts"] = to_numpy<std::int64_t>(std::move(found.word_starts));
  arrays["segments"] = to_numpy<std::uint32_t>(std::move(found.segments));
  arrays["segment_starts"] = to_numpy<std::int64_t>(std::move(found.segment_starts));
  arrays["features"] = to_numpy<double>(std::move(found.features));
  arrays["scores"] = to_numpy<double>(std::move(found.scores));
  return arrays;
}

}  // namespace gapsmt::decoder
