#pragma once

#include <vector>

#include "mapping/victims/sighting.hpp"
#include "mapping/views/anchor.hpp"
#include "schemas/messages/cues.hpp"
#include "schemas/messages/findings.hpp"

namespace kelpie {

// Where the codes are that the robot has read. One text may hang in several places.
class CodeMap {
 public:
  // Carries on from what an earlier run published.
  void Restore(const MappedCodes& codes);

  // Returns whether a code is new or better placed.
  bool Add(const View& view, const CodeCues& cues, bool autonomous);
  void Correct(const Corrections& corrections);

  MappedCodes Report() const;

 private:
  struct Entry {
    MappedCode code;
    Anchor anchor;
    bool is_guess = false;  // Only seen at a corner, or before unmapped space.
  };

  Entry* Find(const CodeCue& cue, const Sighting& sighting);

  std::vector<Entry> entries_;
  Corrections corrections_;
  std::uint32_t last_id_ = 0;
};

}  // namespace kelpie
