// Reading a bank that holds its corpus. A prefix is followed in the tree of stored sources, in the
// corpus and in the learnt pairs at once, and each step is remembered.
#include <numeric>

#include "gapsmt/bank/candidates.hpp"
#include "gapsmt/support/flat_map.hpp"

namespace gapsmt::bank {
namespace {

constexpr std::size_t kFewPlaces = 8;

class IndexedReader final : public Reader {
 public:
  explicit IndexedReader(std::shared_ptr<const IndexedArrays> bank)
      : bank_(std::move(bank)),
        corpus_(bank_->corpus, bank_->settings, bank_->settings.stored_above, 0),
        candidates_(*bank_) {
    if (const auto& learnt = bank_->learnt) {
      learnt_.emplace(learnt->corpus, bank_->settings, learnt->sample, learnt->sample);
    }
  }

  Prefix extend(Prefix prefix, WordId word) override {
    const Reached& from = reached(prefix);
    if (!from.shape.may_take(word, bank_->settings.source)) return kNoPrefix;
    const std::uint64_t step = prefix << 32 | static_cast<std::uint32_t>(word);
    if (from.is_slow_to_follow())
      return steps_.find_or_add(step, [&] { return add(follow(from, word)); });
    // Most of the other steps lead nowhere, which is quicker to find out than to remember.
    const Reached next = follow(from, word);
    return next.empty() ? kNoPrefix : steps_.find_or_add(step, [&] { return add(next); });
  }

  std::vector<WordId> next_words(Prefix prefix) override {
    const Reached& from = reached(prefix);
    std::vector<WordId> words{kGap};
    if (prefix == kEmptyPrefix) {
      words.resize(
          (learnt_ ? std::max(bank_->learnt->corpus.source.word_starts.size(), bank_->roots.size())
                   : bank_->roots.size()));
      std::iota(words.begin(), words.end(), 0);
    }
    for (auto [child, last] = children_of(from.node); child < last; ++child) {
      words.push_back(static_cast<WordId>(bank_->nodes[child][IndexedArrays::kWord]));
    }
    corpus_.add_next_words(from.in_corpus, from.shape, words);
    if (learnt_) learnt_->add_next_words(from.in_learnt, from.shape, words);
    std::sort(words.begin(), words.end());
    words.erase(std::unique(words.begin(), words.end()), words.end());
    return words;
  }

  Prefix node(std::size_t index) override {
    return steps_.find_or_add(index,
                              [&] { return add({{}, index, {}, {}, hash_combine(0, ~index)}); });
  }

  std::uint64_t key(Prefix prefix) const override { return reached(prefix).hash >> 1; }

  Span<const Entry> entries(Prefix source) override {
    const Reached& at = reached(source);
    entries_.clear();
    if (at.shape.ends_in_gap) return {};
    at.node ? candidates_.read(at.node) : candidates_.extract(corpus_, at.in_corpus);
    if (!at.in_learnt.empty())
      candidates_.add_learnt(*learnt_, at.in_learnt, at.in_corpus.range.size());
    for (const Candidate& candidate : candidates_.all()) entries_.push_back(scored(candidate));
    return {entries_.data(), entries_.size()};
  }

  std::size_t bytes_in_use() const override {
    return words_.bytes_in_use() + scores_.bytes_in_use() + corpus_.bytes_in_use() +
           (learnt_ ? learnt_->bytes_in_use() : 0) + steps_.size() * sizeof(Reached);
  }

  void forget() override {
    reached_.resize(1);
    steps_.clear();
    words_.reset();
    scores_.reset();
    corpus_.forget();
    if (learnt_) learnt_->forget();
  }

 private:
  struct Reached {
    Shape shape;
    std::size_t node = 0;  // 0 if no stored source starts so
    Places in_corpus, in_learnt;
    std::uint64_t hash =
        hash_combine(0, 1);  // of its words and gaps, as good as they are at 64 bits

    bool empty() const { return node == 0 && in_corpus.empty() && in_learnt.empty(); }
    bool is_slow_to_follow() const {
      return shape.length() == 0 || in_corpus.range.size() > 0 ||
             in_corpus.listed.size() + in_learnt.listed.size() > kFewPlaces;
    }
  };

  const Reached& reached(Prefix prefix) const {
    return reached_[prefix == kEmptyPrefix ? 0 : prefix];
  }

  Prefix add(const Reached& next) {
    if (next.empty()) return kNoPrefix;
    reached_.push_back(next);
    return reached_.size() - 1;
  }

  // As in training, a prefix that is too rare for a bi-segment is not followed.
  Reached follow(const Reached& from, WordId word) {
    Reached next{from.shape.with(word), child(from, word), {}, {}, hash_combine(from.hash, word)};
    const std::size_t fewest = bank_->settings.fewest(next.shape.gaps > 0);
    if (word != kGap || from.in_corpus.listed.size() >= fewest) {
      next.in_corpus = corpus_.extend(from.in_corpus, from.shape, word);
      if (next.in_corpus.listed.size() < fewest) next.in_corpus.listed = {};
    }
    if (!learnt_) return next;
    const bool is_known = next.node || !next.in_corpus.empty();
    next.in_learnt = learnt_->extend(from.in_learnt, from.shape, word);
    if (!is_known && next.shape.gaps > 0 && next.in_learnt.listed.size() < fewest)
      next.in_learnt = {};
    return next;
  }

  std::size_t child(const Reached& from, WordId word) const {
    const std::uint64_t id = static_cast<std::uint32_t>(word);
    if (from.shape.length() == 0) return id < bank_->roots.size() ? bank_->roots[id][0] : 0;
    auto [found, last] = children_of(from.node);
    if (found == last) return 0;
    const auto word_of = [&](std::size_t node) { return bank_->nodes[node][IndexedArrays::kWord]; };
    for (std::size_t size = last - found; size > 1 && word != kGap; size -= size / 2) {
      found += word_of(found + size / 2) <= id ? size / 2 : 0;  // the gap sorts first
    }
    return word_of(found) == id ? found : 0;
  }

  memory::Range children_of(std::size_t node) const {
    const memory::Range children{bank_->nodes.at(node)[IndexedArrays::kFirstChild],
                                 bank_->nodes.at(node + 1)[IndexedArrays::kFirstChild]};
    if (children.first > children.last || children.last > bank_->nodes.size()) {
      throw std::out_of_range("a node's children lie outside the tree");
    }
    return children;
  }

  Entry scored(const Candidate& candidate) {
    const Span<WordId> words = words_.take(candidate.target.span());
    std::copy_n(candidate.words.begin(), words.size(), words.begin());
    const Evidence& evidence = candidate.evidence;
    float* const scores = scores_.take(bank_->features.size() + bank_->orientations.size()).begin();
    float* next = scores;
    for (const Feature feature : bank_->features) *next++ = static_cast<float>(feature(evidence));
    const double total = OrientationFeature::log_of_total(evidence);
    for (const auto& feature : bank_->orientations)
      *next++ = static_cast<float>(feature(evidence, total));
    const auto count = static_cast<std::uint32_t>(std::min(evidence.count + 0.5, 4e9));
    return {candidate.target, count, words.begin(), scores, scores + bank_->features.size()};
  }

  const std::shared_ptr<const IndexedArrays> bank_;
  CorpusSearch corpus_;
  std::optional<CorpusSearch> learnt_;
  Candidates candidates_;
  std::vector<Reached> reached_{1};  // by prefix; the first is the empty one
  FlatMap<Prefix> steps_;            // by prefix and word, or by node
  std::vector<Entry> entries_;
  Arena<WordId> words_;
  Arena<float> scores_;
};

}  // namespace

std::unique_ptr<Reader> open_indexed_reader(std::shared_ptr<const IndexedArrays> bank) {
  return std::make_unique<IndexedReader>(std::move(bank));
}

}  // namespace gapsmt::bank
