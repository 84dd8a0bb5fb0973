#include "gapsmt/align/cepts.hpp"

#include <numeric>
#include <vector>

namespace gapsmt::align {
namespace {

// Union-find.
class Components {
 public:
  void reset(std::size_t size) {
    parents_.resize(size);
    std::iota(parents_.begin(), parents_.end(), std::size_t{0});
  }
  std::size_t root(std::size_t node) {
    while (parents_[node] != node) {
      parents_[node] = parents_[parents_[node]];
      node = parents_[node];
    }
    return node;
  }
  // The smaller root stays a root.
  void join(std::size_t one, std::size_t other) {
    one = root(one);
    other = root(other);
    if (one < other) {
      parents_[other] = one;
    } else {
      parents_[one] = other;
    }
  }

 private:
  std::vector<std::size_t> parents_;
};

void number_cepts(Span<const Link> links, Span<Cept> source, Span<Cept> target,
                  Components& components) {
  components.reset(source.size() + target.size());
  for (const Link link : links) {
    source.at(link.source) = target.at(link.target) = kUnlinked;
    components.join(link.source, source.size() + link.target);
  }
  int cepts = 0;
  for (const Link link : links) {
    Cept& cept = source[components.root(link.source)];
    if (cept == kUnlinked) cept = static_cast<Cept>(cepts++);
    source[link.source] = target[link.target] = cept;
  }
}

}  // namespace

void find_cepts(Ragged<const Link> links, Ragged<Cept> source, Ragged<Cept> target) {
  if (links.size() != source.size() || links.size() != target.size()) {
    throw std::invalid_argument("the links are not those of these sentence pairs");
  }
  Components components;
  for (std::size_t pair = 0; pair < links.size(); ++pair) {
    number_cepts(links[pair], source[pair], target[pair], components);
  }
}

}  // namespace gapsmt::align
