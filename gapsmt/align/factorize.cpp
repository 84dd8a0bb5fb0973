#include "gapsmt/align/factorize.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "gapsmt/align/components.hpp"

namespace gapsmt::align {
namespace {

constexpr std::size_t kMaxBlockWords = 24;
constexpr int kIterations = 10;
constexpr double kSeedSpread = 0.01;  // what a seed gives to words that it has no cell with

struct Cell {
  int source;
  int target;
  double count;
};

// A part of the matrix that shares no word with the rest, so that it can be factorised alone.
struct Block {
  std::vector<int> sources;  // positions in the sentences
  std::vector<int> targets;
  std::vector<Cell> cells;  // strongest first; they index the two lists above
};

// A cept of the model p(s, t) = the sum over cepts of p(cept) p(s | cept) p(t | cept), held as the
// expected counts of its words.
struct Factor {
  std::vector<double> source;
  std::vector<double> target;
  double total;

  double count(const Cell& cell) const { return source[cell.source] * target[cell.target] / total; }
};
using Factors = std::vector<Factor>;

int index_in(std::vector<int>& positions, int position) {
  const auto index = std::find(positions.begin(), positions.end(), position) - positions.begin();
  if (static_cast<std::size_t>(index) == positions.size()) positions.push_back(position);
  return static_cast<int>(index);
}

// Leaves out the weak cells that would make a block too large to factorise quickly.
std::map<std::size_t, Block> find_blocks(std::vector<Cell> cells) {
  std::stable_sort(cells.begin(), cells.end(),
                   [](const Cell& one, const Cell& other) { return one.count > other.count; });
  int positions = 0;
  for (const Cell& cell : cells)
    positions = std::max({positions, cell.source + 1, cell.target + 1});
  Components words;
  words.reset(2 * positions);
  for (const Cell& cell : cells) {
    const int target = positions + cell.target;
    if (words.size(cell.source) + words.size(target) <= kMaxBlockWords)
      words.join(cell.source, target);
  }
  std::map<std::size_t, Block> blocks;
  for (const Cell& cell : cells) {
    if (words.root(cell.source) != words.root(positions + cell.target)) continue;
    Block& block = blocks[words.root(cell.source)];
    block.cells.push_back(
        {index_in(block.sources, cell.source), index_in(block.targets, cell.target), cell.count});
  }
  return blocks;
}

Factor even_factor(const Block& block, double count) {
  return {std::vector(block.sources.size(), count), std::vector(block.targets.size(), count), 0};
}

// A factor for each cell that competitive linking picks, made of that cell's row and column.
Factors seed_factors(const Block& block) {
  Factors factors;
  std::vector<bool> source_taken(block.sources.size()), target_taken(block.targets.size());
  for (const Cell& seed : block.cells) {
    if (source_taken[seed.source] || target_taken[seed.target]) continue;
    source_taken[seed.source] = target_taken[seed.target] = true;
    Factor& factor = factors.emplace_back(even_factor(block, kSeedSpread * seed.count));
    factor.total = seed.count;
    for (const Cell& cell : block.cells) {
      if (cell.target == seed.target) factor.source[cell.source] = cell.count;
      if (cell.source == seed.source) factor.target[cell.target] = cell.count;
    }
  }
  return factors;
}

double predicted_count(const Factors& factors, const Cell& cell) {
  double count = 0;
  for (const Factor& factor : factors) count += factor.count(cell);
  return count;
}

// EM for probabilistic latent semantic analysis (Hofmann 1999).
Factors fit(const Block& block, Factors factors) {
  const Factors zeros(factors.size(), even_factor(block, 0));
  Factors next;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    next = zeros;
    for (const Cell& cell : block.cells) {
      const double scale = cell.count / predicted_count(factors, cell);
      for (std::size_t cept = 0; cept < factors.size(); ++cept) {
        const double share = scale * factors[cept].count(cell);
        next[cept].source[cell.source] += share;
        next[cept].target[cell.target] += share;
        next[cept].total += share;
      }
    }
    factors.swap(next);
  }
  return factors;
}

// Akaike's criterion, halved, less a term that is the same for all factors. Lower is better.
double aic(const Block& block, const Factors& factors) {
  const std::size_t parameters = factors.size() * (block.sources.size() + block.targets.size() - 1);
  double log_likelihood = 0;
  for (const Cell& cell : block.cells) {
    log_likelihood += cell.count * std::log(predicted_count(factors, cell));
  }
  return static_cast<double>(parameters) - log_likelihood;
}

double overlap(const Factor& one, const Factor& other) {
  const auto shared = [](const std::vector<double>& left, const std::vector<double>& right) {
    return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
  };
  return (shared(one.source, other.source) + shared(one.target, other.target)) /
         (one.total * other.total);
}

// One factor fewer: the two that overlap most become one.
Factors merge_closest(Factors factors) {
  std::size_t kept = 0, merged = 1;
  for (std::size_t other = 1; other < factors.size(); ++other) {
    for (std::size_t one = 0; one < other; ++one) {
      if (overlap(factors[one], factors[other]) > overlap(factors[kept], factors[merged])) {
        kept = one;
        merged = other;
      }
    }
  }
  Factor &into = factors[kept], &from = factors[merged];
  for (std::size_t i = 0; i < into.source.size(); ++i) into.source[i] += from.source[i];
  for (std::size_t j = 0; j < into.target.size(); ++j) into.target[j] += from.target[j];
  into.total += from.total;
  factors.erase(factors.begin() + merged);
  return factors;
}

Factors best_factors(const Block& block) {
  Factors best = fit(block, seed_factors(block));
  while (best.size() > 1) {
    Factors fewer = fit(block, merge_closest(best));
    if (aic(block, fewer) >= aic(block, best)) break;
    best = std::move(fewer);
  }
  return best;
}

std::size_t likeliest_cept(const Factors& factors, std::vector<double> Factor::* side,
                           std::size_t word) {
  const auto less = [&](const Factor& one, const Factor& other) {
    return (one.*side)[word] < (other.*side)[word];
  };
  return std::max_element(factors.begin(), factors.end(), less) - factors.begin();
}

void link_cepts(const Block& block, const Factors& factors, std::vector<Link>& out) {
  for (std::size_t i = 0; i < block.sources.size(); ++i) {
    const std::size_t cept = likeliest_cept(factors, &Factor::source, i);
    for (std::size_t j = 0; j < block.targets.size(); ++j) {
      if (likeliest_cept(factors, &Factor::target, j) == cept) {
        out.push_back(make_link(block.sources[i], block.targets[j]));
      }
    }
  }
}

}  // namespace

void factorize(Span<const Link> cells, Span<const float> counts, std::vector<Link>& out) {
  std::vector<Cell> matrix;
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const Link cell = cells[index];
    if (cell.source < 0 || cell.target < 0) throw std::out_of_range("a position is negative");
    if (counts.at(index) > 0) matrix.push_back({cell.source, cell.target, counts[index]});
  }
  const std::ptrdiff_t first = out.end() - out.begin();
  for (const auto& [root, block] : find_blocks(std::move(matrix))) {
    link_cepts(block, best_factors(block), out);
  }
  std::sort(out.begin() + first, out.end());
}

}  // namespace gapsmt::align
