// Expected statistics under a softmax of the model scores, and their gradient.
#include <algorithm>
#include <cmath>

#include "gapsmt/tuning/lists.hpp"

namespace gapsmt::tuning {
namespace {

// A row this far under the best of its list has a probability that a float cannot add to 1.
constexpr float kNegligible = 17.0f;

using Block = std::array<float, kBlock>;

inline float dot(const float* left, const float* right, std::size_t size) {
  Block sums{};
  for (const float* end = left + size; left != end; left += kBlock, right += kBlock) {
    for (std::size_t lane = 0; lane < kBlock; ++lane) sums[lane] += left[lane] * right[lane];
  }
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

inline void add_scaled(float* sums, float factor, const float* values, std::size_t size) {
  for (const float* end = values + size; values != end; values += kBlock, sums += kBlock) {
    Block block;
    for (std::size_t lane = 0; lane < kBlock; ++lane) {
      block[lane] = sums[lane] + factor * values[lane];
    }
    std::copy(block.begin(), block.end(), sums);
  }
}

void softmax(Span<float> scores) {
  const float best = *std::max_element(scores.begin(), scores.end());
  double total = 0;
  for (float& score : scores) {
    score = best - score < kNegligible ? std::exp(score - best) : 0.0f;
    total += score;
  }
  const auto scale = static_cast<float>(1 / total);
  for (float& score : scores) score *= scale;
}

}  // namespace

std::vector<float> model_scores(const Features& features, Span<const float> weights) {
  std::vector<float> scores(features.rows());
  for (std::size_t row = 0; row < scores.size(); ++row) {
    scores[row] = dot(features.row(row), weights.begin(), features.width);
  }
  return scores;
}

Expectation expect(const Lists& lists, Span<const float> weights) {
  Expectation result{model_scores(lists.features, weights), {}};
  const Span<float> probabilities(result.probabilities.data(), result.probabilities.size());
  for (std::size_t list = 0; list + 1 < lists.starts.size(); ++list) {
    const std::size_t first = lists.starts[list], last = lists.starts[list + 1];
    softmax(probabilities.slice(first, last));
    Statistics expected{};
    for (std::size_t row = first; row < last; ++row) {
      if (probabilities[row] == 0) continue;
      add_scaled(expected.data(), probabilities[row], lists.statistics[row].data(), kColumns);
    }
    for (std::size_t column = 0; column < kColumns; ++column) {
      result.totals[column] += expected[column];
    }
  }
  return result;
}

// The derivative of an expected gain is the covariance of the gain with the features.
std::vector<double> gradient(const Lists& lists, Span<const float> probabilities,
                             Span<const float> gains) {
  struct Outcome {
    std::size_t row;
    float gain;
  };
  const std::size_t width = lists.features.width;
  std::vector<double> result(width);
  std::vector<float> covariance;
  std::vector<Outcome> outcomes;
  for (std::size_t list = 0; list + 1 < lists.starts.size(); ++list) {
    const std::size_t first = lists.starts[list], last = lists.starts[list + 1];
    outcomes.resize(std::max(outcomes.size(), last - first));
    std::size_t count = 0;
    for (std::size_t row = first; row < last; ++row) {
      outcomes[count].row = row;
      count += probabilities[row] != 0;
    }
    const Span<Outcome> likely(outcomes.data(), count);
    double mean = 0;
    for (auto& [row, gain] : likely) {
      gain = dot(lists.statistics[row].data(), gains.begin(), kColumns);
      mean += probabilities[row] * gain;
    }
    covariance.assign(width, 0);
    for (const auto& [row, gain] : likely) {
      const float factor = probabilities[row] * (gain - static_cast<float>(mean));
      add_scaled(covariance.data(), factor, lists.features.row(row), width);
    }
    for (std::size_t feature = 0; feature < width; ++feature) {
      result[feature] += covariance[feature];
    }
  }
  return result;
}

}  // namespace gapsmt::tuning
