#include "gapsmt/align/hmm.hpp"

#include <algorithm>

namespace gapsmt::align {
namespace {

constexpr int kFar = kNearJumps;

// out[to] = base + the sum over near jumps of p(to | from) in[from].
void propagate_forward(const Matrix& transitions, const float* in, float base,
                       float* __restrict out, int size) {
  const float* weights = transitions[0];
  const std::ptrdiff_t stride = transitions.stride();
  for (int to = 0; to < size; ++to) {
    float total = base;
    for (int jump = 0; jump < kNearJumps; ++jump) {
      const std::ptrdiff_t from = std::ptrdiff_t{to} + kReach - jump;
      total += weights[jump * stride + from] * in[from];
    }
    out[to] = total;
  }
}

// out[from] = the sum over all jumps of p(to | from) in[to].
void propagate_backward(const Matrix& transitions, const float* in, float* __restrict out,
                        int size) {
  const float* weights = transitions[0];
  const std::ptrdiff_t stride = transitions.stride();
  const float anywhere = sum(in, size);
  for (int from = 0; from < size; ++from) {
    float total = weights[kFar * stride + from] * anywhere;
    for (int jump = 0; jump < kNearJumps; ++jump) {
      total += weights[jump * stride + from] * in[std::ptrdiff_t{from} - kReach + jump];
    }
    out[from] = total;
  }
}

// flows[jump][from] = the sum over steps of alphas[step][from] arrivals[step][where the jump
// lands], for kLanes positions from `first`.
void sum_jump_flows(const Matrix& alphas, const Matrix& arrivals, int first, Matrix& flows) {
  float totals[kNearJumps][kLanes] = {};
  for (int step = 0; step < arrivals.rows(); ++step) {
    const float *from = alphas[step] + first, *to = arrivals[step] + first - kReach;
    for (int lane = 0; lane < kLanes; ++lane) {
      for (int jump = 0; jump < kNearJumps; ++jump)
        totals[jump][lane] += from[lane] * to[jump + lane];
    }
  }
  for (int jump = 0; jump < kNearJumps; ++jump)
    std::copy_n(totals[jump], kLanes, flows[jump] + first);
}

}  // namespace

void Hmm::find_posteriors(Span<const Jumps> jumps, Trellis& trellis) {
  set_transitions(jumps, trellis);
  forward(trellis);
  backward(trellis);
}

void Hmm::set_transitions(Span<const Jumps> jumps, const Trellis& trellis) {
  const int end = trellis.words() + 1;
  transitions_.reset(kNearJumps + 1, end + 1);
  for (int from = 0; from < end; ++from) {
    const Jumps& weights = jumps.at(trellis.jump_rows[from]);
    const int first = std::max(0, kReach + 1 - from);
    const int last = std::min(kNearJumps - 1, kReach + end - from);
    float total = weights.far;
    for (int jump = first; jump <= last; ++jump) total += weights.near[jump];
    const float share = 1 / total;
    for (int jump = first; jump <= last; ++jump)
      transitions_[jump][from] = weights.near[jump] * share;
    transitions_[kFar][from] = weights.far * share / static_cast<float>(end);
  }
}

// Leaves p(the step picks the position | earlier steps) in the posteriors. A null state has the
// same transitions as the position picked before it, so the two share one forward probability.
void Hmm::forward(Trellis& trellis) {
  const int steps = trellis.emissions.rows(), size = padded(trellis.emissions.columns());
  alphas_.reset(steps + 1, size);
  scales_.resize(steps);
  alphas_[0][0] = 1;
  for (int step = 0; step < steps; ++step) {
    const float *before = alphas_[step], *emissions = trellis.emissions[step];
    float *picks = trellis.posteriors[step], *after = alphas_[step + 1];
    propagate_forward(transitions_, before, dot(transitions_[kFar], before, size), picks, size);
    const float null = trellis.nulls[step];
    const float scale = scales_[step] = 1 / (dot(picks, emissions, size) + null);
    for (int i = 0; i < size; ++i) after[i] = (picks[i] * emissions[i] + before[i] * null) * scale;
  }
}

void Hmm::backward(Trellis& trellis) {
  const int steps = trellis.emissions.rows(), size = padded(trellis.emissions.columns());
  arrivals_.reset(steps, size);
  betas_.reset(2, size);
  float *after = betas_[0], *before = betas_[1];
  std::fill_n(after, size, 1.0f);
  for (int step = steps - 1; step >= 0; --step) {
    const float* emissions = trellis.emissions[step];
    float *arrivals = arrivals_[step], *posteriors = trellis.posteriors[step];
    const float scale = scales_[step], null = trellis.nulls[step] * scale;
    for (int i = 0; i < size; ++i) arrivals[i] = emissions[i] * after[i] * scale;
    for (int i = 0; i < size; ++i) posteriors[i] *= arrivals[i];
    propagate_backward(transitions_, arrivals, before, size);
    for (int i = 0; i < size; ++i) before[i] += after[i] * null;
    std::swap(before, after);
  }
}

void Hmm::count_jumps(const Trellis& trellis, Span<Jumps> counts) {
  const int size = padded(trellis.emissions.columns());
  flows_.reset(kNearJumps + 1, size);
  for (int first = 0; first < size; first += kLanes)
    sum_jump_flows(alphas_, arrivals_, first, flows_);
  for (int step = 0; step < arrivals_.rows(); ++step) {
    const float anywhere = sum(arrivals_[step], size);
    for (int from = 0; from < size; ++from) flows_[kFar][from] += alphas_[step][from] * anywhere;
  }
  for (int from = 0; from <= trellis.words(); ++from) {
    Jumps& row = counts.at(trellis.jump_rows[from]);
    for (int jump = 0; jump < kNearJumps; ++jump) {
      row.near[jump] += flows_[jump][from] * transitions_[jump][from];
    }
    row.far += flows_[kFar][from] * transitions_[kFar][from];
  }
}

}  // namespace gapsmt::align
