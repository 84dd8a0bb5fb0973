// The known words, and pairs of them, that a word may be taken for, with the features of each.
#pragma once

#include <numeric>

#include "gapsmt/guessing/word_index.hpp"

namespace gapsmt::guessing {

constexpr std::size_t kFeatures = 14, kKeys = 6;

// One for each candidate. The features are those of `FORM` and `COMPOUND` in weights.py.
struct Relatives {
  std::vector<std::array<WordId, 2>> words;  // the second is kGap, except in a compound
  std::vector<std::array<float, kFeatures>> features;
  std::vector<std::array<std::uint32_t, kKeys>> keys;  // hashes of affixes, which have weights too
};

// A word cut around the longest run of letters that it shares with another.
struct Cut {
  Letters before, stem, after;

  Cut(Letters word, std::size_t start, std::size_t end)
      : before(word.slice(0, start)),
        stem(word.slice(start, end)),
        after(word.slice(end, word.size())) {}
  std::size_t end() const { return before.size() + stem.size(); }
};

inline std::pair<Cut, Cut> cut_at_stem(Letters a, Letters b) {
  std::size_t longest = 0, a_end = 0, b_end = 0;
  for (std::size_t i = 0; i + longest < a.size(); ++i) {
    for (std::size_t j = 0; j + longest < b.size(); ++j) {
      const std::size_t run = std::mismatch(&a[i], a.end(), &b[j], b.end()).first - &a[i];
      if (run > longest) longest = run, a_end = i + run, b_end = j + run;
    }
  }
  return {{a, a_end - longest, a_end}, {b, b_end - longest, b_end}};
}

inline std::size_t edit_distance(Letters a, Letters b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const Letter letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t best = std::min({diagonal + (letter != b[j]), row[j] + 1, row[j + 1] + 1});
      diagonal = row[j + 1];
      row[j + 1] = best;
    }
  }
  return row.back();
}

inline std::uint32_t key_of(std::uint64_t slot, Letters a, Letters b = {}) {
  std::uint64_t hash = hash_combine(slot << 8, a.size());
  for (const Letters side : {a, b}) {
    for (const Letter letter : side) hash = hash_combine(hash, letter);
  }
  return static_cast<std::uint32_t>(hash >> 32);
}

class RelativeFinder {
 public:
  RelativeFinder(const WordIndex& index, Letters word, bool is_capitalised)
      : index_(index),
        word_(word),
        is_capitalised_(is_capitalised),
        trigrams_(trigrams(word, index.buckets())) {}

  Relatives find(WordId left_out) {
    std::vector<std::vector<Letter>> spellings;  // which the cuts view
    std::vector<Known> firsts, seconds;
    for (const WordId id : index_.neighbours(word_, left_out)) {
      const std::vector<Letter>& spelt = spellings.emplace_back(index_.spelling(id));
      const Letters letters(spelt.data(), spelt.size());
      const auto [here, there] = cut_at_stem(word_, letters);
      const Known known{id, letters, here, there};
      if (here.stem.size() < kShortestStem) continue;
      add_form(known);
      if (here.stem.size() >= kShortestPart && there.before.empty() &&
          there.after.size() <= kLongestEnding) {
        (here.before.empty() ? firsts : seconds).push_back(known);
      }
    }
    for (const Known& first : firsts) {
      for (const Known& second : seconds) {
        const bool fits = first.here.end() <= second.here.before.size();
        if (fits && second.here.after.size() <= kLongestEnding + 1) add_compound(first, second);
      }
    }
    return std::move(found_);
  }

 private:
  static constexpr std::size_t kShortestStem = 2, kShortestPart = 3, kLongestEnding = 2;

  struct Known {
    WordId id;
    Letters letters;
    Cut here, there;  // the unknown word, and this one
  };

  static float log_size(Letters letters) { return std::log(1.0f + letters.size()); }
  float column(const Known& known, WordIndex::Column name) const {
    return static_cast<float>(index_.words[known.id][name]);
  }
  float log_links(const Known& known) const { return std::log(column(known, WordIndex::kLinks)); }

  // The share of the rarity of some trigrams that lies in those that the others lack.
  float unshared(const std::vector<std::uint32_t>& own,
                 const std::vector<std::uint32_t>& others) const {
    float lacked = 0, all = 1;
    for (const std::uint32_t bucket : own) {
      const float rarity = index_.rarity(bucket);
      all += rarity;
      if (!std::binary_search(others.begin(), others.end(), bucket)) lacked += rarity;
    }
    return lacked / all;
  }

  void add_form(const Known& known) {
    const Cut &here = known.here, &there = known.there;
    const std::vector<std::uint32_t> theirs = trigrams(known.letters, index_.buckets());
    found_.words.push_back({known.id, kGap});
    found_.features.push_back({
        1,
        log_size(here.stem),
        log_size(here.before),
        log_size(there.before),
        log_size(here.after),
        log_size(there.after),
        static_cast<float>(!here.before.empty() && !there.before.empty()),
        std::log(1.0f + edit_distance(word_, known.letters)),
        unshared(trigrams_, theirs),
        unshared(theirs, trigrams_),
        log_links(known),
        1 / column(known, WordIndex::kLinks),
        static_cast<float>(column(known, WordIndex::kIsCapitalised) != is_capitalised_),
        column(known, WordIndex::kIsCopied),
    });
    found_.keys.push_back({key_of(1, here.before, there.before), key_of(2, here.before),
                           key_of(3, there.before), key_of(4, here.after, there.after),
                           key_of(5, here.after), key_of(6, there.after)});
  }

  void add_compound(const Known& first, const Known& second) {
    const Letters joint = word_.slice(first.here.end(), second.here.before.size());
    found_.words.push_back({first.id, second.id});
    found_.features.push_back({
        1,
        log_size(first.here.stem),
        log_size(second.here.stem),
        log_size(joint),
        log_size(second.here.after),
        log_size(first.there.after),
        log_size(second.there.after),
        log_links(first),
        log_links(second),
        1 / column(first, WordIndex::kLinks),
        1 / column(second, WordIndex::kLinks),
        column(first, WordIndex::kIsCopied),
        static_cast<float>(column(second, WordIndex::kIsCapitalised) != is_capitalised_),
        column(second, WordIndex::kIsCopied),
    });
    found_.keys.push_back({key_of(7, joint, first.there.after), key_of(8, joint),
                           key_of(9, first.letters), key_of(10, second.letters),
                           key_of(4, second.here.after, second.there.after),
                           key_of(5, second.here.after)});
  }

  const WordIndex& index_;
  const Letters word_;
  const bool is_capitalised_;
  const std::vector<std::uint32_t> trigrams_;
  Relatives found_;
};

}  // namespace gapsmt::guessing
