// The options of a sentence written out, for the Python twin to choose from.
#pragma once

#include "gapsmt/decoder/step/chart.hpp"

namespace gapsmt::decoder {

struct PlacedOption {
  int start, gaps;  // these and the mask are the source's
  std::uint32_t mask, entry;
  std::vector<std::vector<WordId>> cells;  // a target word and its tokens; nothing for a gap
  std::vector<float> scores, orientations;
  float word_choice, template_order, swap_odds;

  PlacedOption(const Model& model, const Match& match, const Option& option)
      : start(match.place.start),
        gaps(match.gap_count),
        mask(match.place.mask),
        entry(option.entry),
        cells(bit_width(option.mask)),
        scores(model.bank.copy_scores.size()),
        orientations(option.orientations, option.orientations + model.bank.triggers.size()),
        word_choice(option.word_choice),
        template_order(option.template_order),
        swap_odds(match.swap_odds) {
    if (option.scores) std::copy_n(option.scores, scores.size(), scores.begin());
    const auto write = [&](const Run& run) {
      for (int i = 0; i < run.length; ++i) {
        std::vector<WordId>& cell = cells[run.offset + i] = {option.words[run.offset + i]};
        for (std::size_t stream = 0; stream < model.streams.size(); ++stream) {
          cell.push_back(run.cells[stream * run.length + i].token);
        }
      }
    };
    write(option.head);
    std::for_each(option.later_runs.begin(), option.later_runs.end(), write);
  }
};

inline std::vector<PlacedOption> placed_options(const Model& model, const Input& input) {
  Chart chart(model);
  chart.fill(input);
  std::vector<PlacedOption> placed;
  for (const Match& match : chart.matches()) {
    for (const Option& option : match.options) placed.emplace_back(model, match, option);
  }
  return placed;
}

}  // namespace gapsmt::decoder
