#include "gapsmt/align/hmm.hpp"

#include <algorithm>

namespace gapsmt::align {
namespace {

constexpr int kFar = kNearJumps;

// The sum of `term(jump)` over the near jumps. Three partial sums need not wait for each other.
template <typename Term>
float over_near_jumps(Term term) {
  static_assert(kNearJumps == 15);
  const auto five = [&](int first) {
    return (term(first) + term(first + 1)) + (term(first + 2) + term(first + 3)) + term(first + 4);
  };
  return five(0) + five(5) + five(10);
}

// out[to] = the sum over all jumps of p(to | from) in[from].
void propagate_forward(const Matrix& transitions, const float* in, float* out, int size) {
  const float* weights = transitions[0];
  const std::ptrdiff_t stride = transitions.stride();
  const float anywhere = dot(transitions[kFar], in, size);
  for_each_cell(size, [=](auto to) {
    out[to] = anywhere + over_near_jumps([=](int jump) {
                const std::ptrdiff_t from = to + kReach - jump;
                return weights[jump * stride + from] * in[from];
              });
  });
}

// out[from] = the sum over all jumps of p(to | from) in[to], where `in` sums to `anywhere`.
void propagate_backward(const Matrix& transitions, const float* in, float anywhere, float* out,
                        int size) {
  const float* weights = transitions[0];
  const std::ptrdiff_t stride = transitions.stride();
  for_each_cell(size, [=](auto from) {
    const float near = over_near_jumps(
        [=](int jump) { return weights[jump * stride + from] * in[from - kReach + jump]; });
    out[from] = near + weights[kFar * stride + from] * anywhere;
  });
}

// Turns weights into probabilities. The far jump is shared among so many positions.
GAPSMT_WIDE_VECTORS void normalise(Matrix& transitions, int positions) {
  float* weights = transitions[0];
  const std::ptrdiff_t stride = transitions.stride();
  for (int first = 0; first < transitions.columns(); first += kLanes, weights += kLanes) {
    float shares[kLanes];
    for_each_cell(kLanes, [&](auto i) {
      const float near = over_near_jumps([=](int jump) { return weights[jump * stride + i]; });
      shares[i] = 1 / (near + weights[kFar * stride + i]);
      weights[kFar * stride + i] *= shares[i] / static_cast<float>(positions);
    });
    for (int jump = 0; jump < kNearJumps; ++jump) {
      for_each_cell(kLanes, [&](auto i) { weights[jump * stride + i] *= shares[i]; });
    }
  }
}

}  // namespace

void Hmm::set_transitions(Span<const Jumps> jumps, const Trellis& trellis) {
  const int end = trellis.words() + 1, size = padded(end + 1);
  transitions_.reset(kNearJumps + 1, size);
  float* far = transitions_[kFar];
  for (int from = 0; from < end; ++from) {
    const Jumps& weights = jumps.at(trellis.jump_rows[from]);
    const int first = std::max(0, kReach + 1 - from);
    const int last = std::min(kNearJumps - 1, kReach + end - from);
    for (int jump = first; jump <= last; ++jump) transitions_[jump][from] = weights.near[jump];
    far[from] = weights.far;
  }
  std::fill(far + end, far + size, 1.0f);  // no walk leaves these, but their sums must not be 0
  normalise(transitions_, end);
  std::fill(far + end, far + size, 0.0f);
}

// Leaves p(the step picks the position | earlier steps) in the posteriors. A null state has the
// same transitions as the position picked before it, so the two share one forward probability.
GAPSMT_WIDE_VECTORS void Hmm::forward(Trellis& trellis) {
  const int size = alphas_.columns();
  alphas_[0][0] = 1;
  for (int step = 0; step < arrivals_.rows(); ++step) {
    const float *before = alphas_[step], *emissions = trellis.emissions[step];
    float *picks = trellis.posteriors[step], *after = alphas_[step + 1];
    propagate_forward(transitions_, before, picks, size);
    const float null = trellis.nulls[step];
    const float scale = scales_[step] = 1 / (dot(picks, emissions, size) + null);
    for_each_cell(size,
                  [=](auto i) { after[i] = (picks[i] * emissions[i] + before[i] * null) * scale; });
  }
}

GAPSMT_WIDE_VECTORS void Hmm::backward(Trellis& trellis) {
  const int size = alphas_.columns();
  float *after = betas_[0], *before = betas_[1];
  std::fill_n(after, size, 1.0f);
  for (int step = arrivals_.rows() - 1; step >= 0; --step) {
    const float* emissions = trellis.emissions[step];
    float *arrivals = arrivals_[step], *posteriors = trellis.posteriors[step];
    const float scale = scales_[step], null = trellis.nulls[step] * scale;
    for_each_cell(size, [=](auto i) {
      arrivals[i] = emissions[i] * after[i] * scale;
      posteriors[i] *= arrivals[i];
    });
    arrival_sums_[step] = sum(arrivals, size);
    propagate_backward(transitions_, arrivals, arrival_sums_[step], before, size);
    for_each_cell(size, [=](auto i) { before[i] += after[i] * null; });
    std::swap(before, after);
  }
}

// The sum over steps of alphas[step][from] p(jump | from) arrivals[step][where the jump lands].
GAPSMT_WIDE_VECTORS void Hmm::find_flows() {
  for (int first = 0; first < alphas_.columns(); first += kLanes) {
    float totals[kNearJumps + 1][kLanes] = {};
    for (int step = 0; step < arrivals_.rows(); ++step) {
      const float *from = alphas_[step] + first, *to = arrivals_[step] + first - kReach;
      for (int jump = 0; jump < kNearJumps; ++jump) {
        for_each_cell(kLanes, [&](auto i) { totals[jump][i] += from[i] * to[jump + i]; });
      }
      const float anywhere = arrival_sums_[step];
      for_each_cell(kLanes, [&](auto i) { totals[kFar][i] += from[i] * anywhere; });
    }
    for (int jump = 0; jump <= kFar; ++jump) {
      const float* transitions = transitions_[jump] + first;
      float* flows = flows_[jump] + first;
      for_each_cell(kLanes, [&](auto i) { flows[i] = totals[jump][i] * transitions[i]; });
    }
  }
}

void Hmm::find_posteriors(Span<const Jumps> jumps, Trellis& trellis) {
  const int steps = trellis.emissions.rows(), size = padded(trellis.emissions.columns());
  set_transitions(jumps, trellis);
  alphas_.reset(steps + 1, size);
  arrivals_.reset(steps, size);
  betas_.reset(2, size);
  scales_.resize(steps);
  arrival_sums_.resize(steps);
  forward(trellis);
  backward(trellis);
}

void Hmm::count_jumps(const Trellis& trellis, Span<Jumps> counts) {
  flows_.reset(kNearJumps + 1, alphas_.columns());
  find_flows();
  for (int from = 0; from <= trellis.words(); ++from) {
    Jumps& row = counts.at(trellis.jump_rows[from]);
    for (int jump = 0; jump < kNearJumps; ++jump) row.near[jump] += flows_[jump][from];
    row.far += flows_[kFar][from];
  }
}

}  // namespace gapsmt::align
