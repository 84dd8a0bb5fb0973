#include "gapsmt/align/classic/placements.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gapsmt::align {
namespace {

// Places the tablets of one alignment in turn, and notes each word's jump.
class Placer {
 public:
  Placer(const Distortion& distortion, Span<const std::int32_t> classes)
      : distortion_(distortion), classes_(classes) {}

  double log_probability(Span<const std::int64_t> picks, std::int32_t* jumps) {
    vacant_.resize(picks.size());
    std::iota(vacant_.begin(), vacant_.end(), 0);
    order_ = vacant_;
    std::sort(order_.begin(), order_.end(), [&](int one, int other) {
      return std::pair(picks[one], one) < std::pair(picks[other], other);
    });
    double total = 0;
    int centre = -1;  // of the last tablet
    for (auto head = order_.begin(), end = head; head != order_.end(); head = end) {
      end = std::find_if(head, order_.end(), [&](int j) { return picks[j] != picks[*head]; });
      if (picks[*head] < 0) continue;  // the empty word's take the places that are left
      for (auto word = head; word != end; ++word) {
        const int from = word == head ? centre : word[-1];
        total += put(*word, from, word == head, static_cast<int>(end - word) - 1, jumps[*word]);
      }
      const int fertility = static_cast<int>(end - head);
      centre = (std::accumulate(head, end, 0) + fertility - 1) / fertility;
    }
    return total;
  }

 private:
  // Brown's v(j): the vacancies up to and including position j.
  int vacancies(int j) const {
    return static_cast<int>(std::upper_bound(vacant_.begin(), vacant_.end(), j) - vacant_.begin());
  }

  // log d(v(j) - v(from) | class of word j). A head may take any vacancy, and a later word any
  // after `from`, that leaves room for the words of its tablet that are still to come.
  double put(int j, int from, bool is_head, int to_come, std::int32_t& jump) {
    const int origin = vacancies(from), chosen = vacancies(j), reach = distortion_.reach;
    const int row = (is_head ? 0 : distortion_.classes) + classes_[j];
    const auto index = [&](int vacancy) {
      return row * (2 * reach + 1) + reach + std::clamp(vacancy - origin, -reach, reach);
    };
    const int first = is_head ? 1 : origin + 1, last = static_cast<int>(vacant_.size()) - to_come;
    jump = index(chosen);
    const double weight = distortion_.weights.at(jump);
    double sum = 0;
    for (int vacancy = first; vacancy <= last; ++vacancy)
      sum += distortion_.weights[index(vacancy)];
    vacant_.erase(vacant_.begin() + chosen - 1);
    return std::log(weight / sum);
  }

  const Distortion& distortion_;
  Span<const std::int32_t> classes_;
  std::vector<int> vacant_;
  std::vector<int> order_;  // the target positions, tablet by tablet
};

}  // namespace

Placements place(const Distortion& distortion, Span<const std::int32_t> classes,
                 Span<const std::int64_t> alignments) {
  Placements result{{}, std::vector<std::int32_t>(alignments.size(), -1)};
  Placer placer(distortion, classes);
  const std::size_t words = classes.size();
  for (std::size_t first = 0; words && first < alignments.size(); first += words) {
    result.log_probabilities.push_back(
        placer.log_probability(alignments.slice(first, first + words), &result.jumps[first]));
  }
  return result;
}

}  // namespace gapsmt::align
