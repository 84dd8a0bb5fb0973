// The upper envelope of each list's model scores along a line of weights (Och 2003, section 5).
#include <algorithm>
#include <limits>
#include <tuple>

#include "gapsmt/tuning/lists.hpp"

namespace gapsmt::tuning {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Line {
  double slope;
  double intercept;
  std::int64_t row;
};

// Whether `line`, whose slope lies between those of the others, is always under one of them.
bool hidden(const Line& left, const Line& line, const Line& right) {
  return (line.intercept - left.intercept) * (right.slope - left.slope) <
         (right.intercept - left.intercept) * (line.slope - left.slope);
}

// Three lines are sure to be on the envelope, and they hide most others: that spares their sorting.
void drop_hidden(std::vector<Line>& lines) {
  Line lowest = lines[0], top = lines[0], steepest = lines[0];
  for (const Line& line : lines) {
    if (line.intercept > top.intercept) top = line;
    if (line.slope <= lowest.slope &&
        (line.slope < lowest.slope || line.intercept > lowest.intercept)) {
      lowest = line;
    }
    if (line.slope >= steepest.slope &&
        (line.slope > steepest.slope || line.intercept > steepest.intercept)) {
      steepest = line;
    }
  }
  const auto is_hidden = [&](const Line& line) {
    if (line.slope == top.slope) return line.row != top.row;
    return line.slope < top.slope ? hidden(lowest, line, top) : hidden(top, line, steepest);
  };
  lines.erase(std::remove_if(lines.begin(), lines.end(), is_hidden), lines.end());
}

// Of lines that coincide, the earliest row wins.
void append_envelope(std::vector<Line>& lines, Envelopes& result) {
  std::sort(lines.begin(), lines.end(), [](const Line& a, const Line& b) {
    return std::tie(a.slope, b.intercept, a.row) < std::tie(b.slope, a.intercept, b.row);
  });
  std::size_t kept = 0;  // the envelope so far is the first lines, and the last steps of `result`
  for (const Line line : lines) {
    if (kept > 0 && line.slope == lines[kept - 1].slope) continue;
    double step = -kInfinity;
    while (kept > 0) {
      const Line& last = lines[kept - 1];
      step = (last.intercept - line.intercept) / (line.slope - last.slope);
      if (step > result.steps.back()) break;
      result.steps.pop_back();
      --kept;
    }
    lines[kept++] = line;
    result.steps.push_back(step);
  }
  for (std::size_t index = 0; index < kept; ++index) result.rows.push_back(lines[index].row);
}

}  // namespace

Envelopes envelopes(Span<const double> intercepts, Span<const float> slopes,
                    Span<const std::int64_t> starts) {
  Envelopes result;
  std::vector<Line> lines;
  for (std::size_t list = 0; list + 1 < starts.size(); ++list) {
    lines.resize(starts[list + 1] - starts[list]);
    std::int64_t row = starts[list];
    for (Line& line : lines) {
      line = {slopes[row], intercepts[row], row};
      ++row;
    }
    drop_hidden(lines);
    append_envelope(lines, result);
  }
  return result;
}

}  // namespace gapsmt::tuning
