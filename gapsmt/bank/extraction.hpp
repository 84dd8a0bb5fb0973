// Finding the other half of a bi-segment, given one half and the cepts of its sentence pair.
#pragma once

#include <vector>

#include "gapsmt/bank/segment.hpp"

namespace gapsmt::bank {

// One word of the corpus, as unpacking.hpp lays it out.
struct Token {
  WordId word;       // kSentenceEnd before, between and after the sentences
  Position partner;  // the first word of its cept in the other language; 0 if it is unlinked
  Position next;     // the next word of its cept in this language; the last points to the first
  float lexical;     // log probability of the word, given those that it is linked to

  bool is_boundary() const { return word == kSentenceEnd; }
  bool is_linked() const { return partner != 0; }
  bool is_unlinked_word() const { return !is_linked() && !is_boundary(); }
};

using Tokens = Span<const Token>;

// Some whole sentence pairs. The positions in their tokens count from the boundary before them.
struct Excerpt {
  struct Side {
    Tokens tokens;
    Position offset = 0;  // of that boundary in the corpus

    Segment outside(Segment segment) const { return {segment.start + offset, segment.mask}; }
    Segment inside(Segment segment) const {
      if (segment.start <= offset ||
          std::size_t{segment.start} - offset + segment.span() >= tokens.size()) {
        throw std::out_of_range("a segment lies outside its sentence");
      }
      return {segment.start - offset, segment.mask};
    }
  };

  Side source, target;
};

// The segments that one language allows.
struct Limits {
  int max_words;
  int max_gaps;
  int gap_width;  // the most words that one gap stands for; above 1, gaps never adjoin

  int max_span() const { return max_words + max_gaps * gap_width; }
  bool allows(std::uint32_t mask) const;
};

// See BankSettings in settings.py.
struct Settings {
  Limits source, target;
  int max_cepts;
  std::size_t min_count, min_gapped_count, max_targets, stored_above;

  std::size_t fewest(bool has_gap) const { return has_gap ? min_gapped_count : min_count; }
};

class Extractor {
 public:
  Extractor(Limits of_other, int max_cepts) : limits_(of_other), max_cepts_(max_cepts) {}

  // The segments that form a bi-segment with `segment`; valid until the next call. Both halves hold
  // the same whole cepts, and each run of words or of gaps holds a linked word.
  const std::vector<Segment>& counterparts(Tokens given, Tokens other, Segment segment);

 private:
  bool holds_whole_cepts(Segment segment) const;
  Segment linked_counterpart(Segment segment) const;
  void close_unlinked_gaps(Segment& segment) const;
  void grow_edges(Segment core);
  void grow_edge(Position edge, int step);

  Tokens given_, other_;
  Limits limits_;
  int max_cepts_;
  std::vector<Segment> found_;
};

struct Orientations {
  Orientation backward;  // of this bi-segment to what comes before it in the target
  Orientation forward;   // of what comes next to this bi-segment
};

Orientations orientations_of(Tokens source, Segment source_segment, Tokens target,
                             Segment target_segment);

}  // namespace gapsmt::bank
