#include "gapsmt/decoder/derivations.hpp"

namespace gapsmt::decoder {
namespace {

void score_orientation(const Model& model, const Option& option, int step, double* values) {
  for (std::size_t column = 0; column < model.bank.triggers.size(); ++column) {
    if (model.bank.triggers[column] >> step & 1) {
      values[model.first_orientation() + column] += option.orientations[column];
    }
  }
}

void score_steps(const Model& model, const Path& path, double* values) {
  SourceState source;
  const Option* previous = nullptr;
  for (const Hypothesis* step : path) {
    const Placement& place = step->match->place;
    const auto add = [&](std::size_t feature, double value) { values[feature] += value; };
    for_each_own_feature(model, *step->option, step->match->gap_count, add);
    if (step->match->guess) for_each_guess_feature(*step->match->guess, add);
    values[kJumps] += source.jump_to(place.start);
    values[kTemplateOrder] += step->match->template_order(source);
    const Orientation orientation = source.orientation_to(place);
    score_orientation(model, *step->option, orientation, values);
    if (previous) score_orientation(model, *previous, kOrientations + orientation, values);
    source = source.after(place);
    previous = step->option;
  }
}

}  // namespace

void Derivations::add_list(const Model& model, const Hypothesis& complete, std::size_t nbest) {
  paths_.reset(complete);
  if (nbest > 1) recent_steps_.resize(model.streams.size() * kRecentSteps);
  Path path;
  for (std::size_t rank = 0; rank < nbest && paths_.find(rank, path); ++rank) add(model, path);
  scores.push_back(complete.score);
  list_starts.push_back(static_cast<std::int64_t>(word_starts.size()) - 1);
}

void Derivations::add(const Model& model, const Path& path) {
  lay_out(model, path);
  features.resize(features.size() + model.feature_count());
  double* values = &features[features.size() - model.feature_count()];
  score_steps(model, path, values);
  score_streams(model, values + model.first_stream());
}

void Derivations::lay_out(const Model& model, const Path& path) {
  std::size_t length = 0;
  for (const Hypothesis* step : path) length += count_bits(step->option->mask);
  const std::size_t first_word = words.size(), streams = model.streams.size();
  words.resize(first_word + length);
  tokens_.resize(length * streams);

  bank::Position free = 0;
  for (const Hypothesis* step : path) {
    const Option& option = *step->option;
    const auto lay = [&](const Run& run) {
      for (int i = 0; i < run.length; ++i) {
        const std::size_t position = free + run.offset + i;
        words[first_word + position] = option.words[run.offset + i];
        for (std::size_t stream = 0; stream < streams; ++stream) {
          tokens_[position * streams + stream] = run.cells[stream * run.length + i].token;
        }
      }
    };
    lay(option.head);
    std::for_each(option.later_runs.begin(), option.later_runs.end(), lay);
    segments.push_back({step->match->place.segment(), {free, option.mask}, option.entry});
    free += lowest_bit(~std::uint64_t{option.mask | step->parent->target.filled()});
  }
  word_starts.push_back(static_cast<std::int64_t>(words.size()));
  segment_starts.push_back(static_cast<std::int64_t>(segments.size()));
}

// The derivations of a list differ in few words, so most of their n-grams have just been looked up.
lm::Step Derivations::step(const Model& model, std::size_t stream, lm::State state, WordId token) {
  const lm::Automaton& automaton = model.streams[stream].automaton;
  if (recent_steps_.empty()) return automaton.step(state, token);
  const std::size_t place = hash_combine(hash_combine(0, state), token) % kRecentSteps;
  RecentStep& recent = recent_steps_[stream * kRecentSteps + place];
  if (recent.state != state || recent.token != token) {
    recent = {state, token, automaton.step(state, token)};
  }
  return recent.step;
}

void Derivations::score_streams(const Model& model, double* values) {
  const std::size_t streams = model.streams.size();
  States states;
  for (std::size_t stream = 0; stream < streams; ++stream) {
    states[stream] = model.streams[stream].automaton.start();
  }
  tokens_.insert(tokens_.end(), streams, kSentenceEnd);
  for (std::size_t first = 0; first < tokens_.size(); first += streams) {
    for (std::size_t stream = 0; stream < streams; ++stream) {
      const lm::Step taken = step(model, stream, states[stream], tokens_[first + stream]);
      values[stream] += taken.score;
      states[stream] = taken.next;
    }
  }
}

}  // namespace gapsmt::decoder
