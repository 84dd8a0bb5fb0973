#include "gapsmt/align/cepts.hpp"

#include "gapsmt/align/components.hpp"

namespace gapsmt::align {
namespace {

void number_cepts(Span<const Link> links, Span<Cept> source, Span<Cept> target,
                  Components& components) {
  components.reset(source.size() + target.size());
  for (const Link link : links) {
    if (std::size_t(link.source) >= source.size() || std::size_t(link.target) >= target.size()) {
      throw std::out_of_range("a link lies outside its sentence pair");
    }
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
