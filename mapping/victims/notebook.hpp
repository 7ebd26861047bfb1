#pragma once

#include <map>
#include <string>
#include <vector>

#include "mapping/views/anchor.hpp"
#include "schemas/messages/findings.hpp"

namespace kelpie {

// The operator's notes and keep-out zones, which move with the map's corrections.
class Notebook {
 public:
  // Carries on from what an earlier run published.
  void Restore(const Annotations& annotations);

  // Each returns the new mark's id.
  std::uint32_t AddNote(Vec2 place, std::string text, double now_s);
  std::uint32_t AddKeepOut(std::vector<Vec2> corners, double now_s);

  // Each returns whether there was such a mark.
  bool RemoveNote(std::uint32_t id);
  bool RemoveKeepOut(std::uint32_t id);

  void Correct(const Corrections& corrections);

  const Annotations& annotations() const { return annotations_; }

 private:
  std::uint32_t NextId() const;
  void Tie(std::uint32_t id, double stamp_s, const std::vector<Vec2>& places);

  Annotations annotations_;
  Corrections corrections_;
  std::map<std::uint32_t, std::vector<Anchor>> anchors_;  // Also of removed marks: ids stay unique.
};

}  // namespace kelpie
