// The exchange algorithm for word classes (Kneser and Ney 1993).
#pragma once

#include <cstdint>
#include <vector>

#include "gapsmt/support/kernel.hpp"

namespace gapsmt::lm {

using ClassId = std::int32_t;
using Count = std::int64_t;

// One side of the bigrams: word w stands beside words[i] counts[i] times, for each i from
// starts[w] to starts[w + 1] - 1.
struct Neighbours {
  Span<const std::int64_t> starts;
  Span<const WordId> words;
  Span<const Count> counts;
};

// Moves words between classes so as to raise the likelihood of a class bigram model, which up to a
// constant is  sum N(c, d) log N(c, d) - 2 sum N(c) log N(c).  The terms are rounded to integers,
// so that sums are exact and ties are true ties.
class Exchange {
 public:
  // Classes below `first_class` are closed: no word moves into them.
  Exchange(Neighbours before, Neighbours after, Span<ClassId> classes, ClassId first_class,
           ClassId class_count);

  // Puts a word in its best class. It stays if that is as good, else the lowest class wins a tie.
  void move(WordId word);

 private:
  // The neighbours of one word on one side, by class.
  struct Profile {
    std::vector<Count> counts;
    std::vector<ClassId> classes;  // those with a count
  };

  // The counts of pairs of classes, with what is read of them most often.
  struct Table {
    std::vector<Count> counts;
    std::vector<std::int64_t> terms;  // n log n
    std::vector<std::int32_t> rises;  // of the term, if the count grew by 1

    explicit Table(std::size_t cells) : counts(cells), terms(cells), rises(cells) {}
  };

  void set_pair(ClassId first, ClassId second, Count count);
  std::int64_t n_log_n(Count count) const;
  void load_neighbours(WordId word);
  void gather(const Neighbours& side, WordId word, Profile& profile);
  void add_to(ClassId target, Count sign);
  void add_gains(const Profile& profile, const Table& pairs);
  ClassId best_class(ClassId current);
  std::size_t cell(ClassId row, ClassId column) const { return row * sizes_.size() + column; }

  Neighbours before_, after_;
  Span<ClassId> classes_;
  ClassId first_class_, class_count_;
  std::vector<std::int64_t> small_terms_;
  std::vector<Count> sizes_;  // N(c)
  Table pairs_, transposed_;  // N(c, d) and N(d, c) in cell(c, d)

  // The word being moved.
  Profile left_, right_;
  Count frequency_ = 0;
  Count repeats_ = 0;  // how often it follows itself, which the profiles leave out
  std::vector<std::int64_t> gains_;
};

}  // namespace gapsmt::lm
