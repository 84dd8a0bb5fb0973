#include "gapsmt/wordbased/search.hpp"

#include "gapsmt/wordbased/stack.hpp"

namespace gapsmt::wordbased {
namespace {

class Search {
 public:
  Search(const Problem& problem, const lm::Automaton& language_model, Pruning pruning)
      : problem_(problem),
        language_model_(language_model),
        pruning_(pruning),
        size_(static_cast<int>(problem.nulls.size())),
        stacks_((size_ + 1) * (pruning.insertions + 1), Stack(pruning)) {}

  Solution run() {
    const Move none{kEmptyWord, 0, 0};
    stack(0, 0).add({{}, language_model_.start(), 0, 0, future_score({}, 0), nullptr, none});
    for (int covered = 0; covered <= size_; ++covered) {
      for (int inserted = 0; inserted <= pruning_.insertions; ++inserted) {
        for (const Hypothesis& hypothesis : stack(covered, inserted).pruned()) {
          if (inserted < pruning_.insertions) insert(hypothesis, stack(covered, inserted + 1));
          if (covered == size_) {
            finish(hypothesis);
          } else {
            translate(hypothesis, covered);
            if (inserted == 0) drop(hypothesis, covered);
          }
        }
      }
    }
    return backtrack();
  }

 private:
  // Hypotheses that cover as many positions, and end in as many words of fertility 0.
  Stack& stack(int covered, int inserted) {
    return stacks_[covered * (pruning_.insertions + 1) + inserted];
  }

  double future_score(Coverage coverage, int length) const {
    const Span<const double> estimates = problem_.estimates[length];
    double total = 0;
    for (int j = coverage.first_free; j < size_; ++j)
      total += coverage.has(j) ? 0 : estimates.at(j);
    return total;
  }

  // Adds `next`, whose scores still lack its word's probability in the language model.
  void emit(Hypothesis next, Stack& to) const {
    if (!to.admits(next.estimate)) return;
    const lm::Step step = language_model_.step(next.state, problem_.words.at(next.move.word));
    next.state = step.next;
    next.score += problem_.language_model_weight * step.score;
    next.estimate += problem_.language_model_weight * step.score;
    to.add(next);
  }

  // Any word of the active vocabulary, with fertility 0.
  void insert(const Hypothesis& from, Stack& to) const {
    const int length = from.length + 1;
    const double rest = future_score(from.coverage, length);
    for (int word = 0; word < static_cast<int>(problem_.words.size()); ++word) {
      const double score = from.score + problem_.fertilities[word].at(0);
      emit({from.coverage, from.state, length, score, score + rest, &from, {word, 0, 0}}, to);
    }
  }

  void translate(const Hypothesis& from, int covered) {
    const double rest = future_score(from.coverage, from.length + 1);
    const int end = std::min(size_, from.coverage.first_free + pruning_.window);
    for (int first = from.coverage.first_free; first < end; ++first) {
      if (from.coverage.has(first)) continue;
      for (const std::int32_t word : problem_.candidates[first]) {
        if (word >= 0) cover_runs(from, covered, word, first, rest);
      }
    }
  }

  // The word takes each run of free positions that starts at `first`.
  void cover_runs(const Hypothesis& from, int covered, int word, int first, double rest) {
    const int length = from.length + 1;
    const Span<const double> fertilities = problem_.fertilities[word];
    const int end = std::min(size_, first + static_cast<int>(fertilities.size()) - 1);
    Coverage coverage = from.coverage;
    double linked = from.score;
    for (int j = first; j < end && !from.coverage.has(j); ++j) {
      const int fertility = j - first + 1;
      coverage = coverage.with(j);
      linked += problem_.translations[word].at(j) + problem_.alignments[from.length].at(j);
      rest -= problem_.estimates[length].at(j);
      const double score = linked + fertilities[fertility];
      emit({coverage, from.state, length, score, score + rest, &from, {word, first, fertility}},
           stack(covered + fertility, 0));
    }
  }

  // The empty word takes the first free position, unless that would leave no translation at all.
  void drop(const Hypothesis& from, int covered) {
    if (covered + 1 == size_ && from.length == 0) return;
    const int j = from.coverage.first_free;
    const Coverage coverage = from.coverage.with(j);
    const double score = from.score + problem_.nulls.at(j);
    const double estimate = score + future_score(coverage, from.length);
    stack(covered + 1, 0)
        .add({coverage, from.state, from.length, score, estimate, &from, {kEmptyWord, j, 1}});
  }

  void finish(const Hypothesis& hypothesis) {
    const double end = language_model_.step(hypothesis.state, kSentenceEnd).score;
    const double score = hypothesis.score + problem_.language_model_weight * end +
                         problem_.lengths.at(hypothesis.length);
    if (score > best_score_) {
      best_score_ = score;
      best_ = &hypothesis;
    }
  }

  Solution backtrack() const {
    std::vector<Move> moves;
    for (const Hypothesis* at = best_; at && at->parent; at = at->parent) moves.push_back(at->move);
    std::reverse(moves.begin(), moves.end());
    return {std::move(moves), best_score_};
  }

  const Problem& problem_;
  const lm::Automaton& language_model_;
  const Pruning pruning_;
  const int size_;
  std::vector<Stack> stacks_;
  const Hypothesis* best_ = nullptr;
  double best_score_ = kImpossible;
};

}  // namespace

Solution search(const Problem& problem, const lm::Automaton& language_model, Pruning pruning) {
  if (pruning.beam < 1 || !(pruning.beta >= 1) || pruning.window < 1 || pruning.insertions < 0 ||
      pruning.window + problem.fertilities.columns > 64) {
    throw std::invalid_argument("the search cannot run with these limits");
  }
  return Search(problem, language_model, pruning).run();
}

}  // namespace gapsmt::wordbased
