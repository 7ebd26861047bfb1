#pragma once

#include <optional>
#include <vector>

#include "behaviors/mission/targets.hpp"

namespace kelpie {

// What has been tried. A target that fails is tried again later and from elsewhere, and is given up
// in the end, so every search ends.
class Attempts {
 public:
  struct Record {
    Target::Kind kind;
    Vec2 position;
    Vec2 normal;
    int started = 0;
    int looked_in_vain = 0;
    int found_no_route = 0;
    std::vector<Vec2> looked_from;
    double not_before_s = 0;
    std::optional<double> noticed_s;
  };

  void NoteStart(const Target& target) { ++RecordOf(target).started; }
  void NoteVainLook(const Target& target, Vec2 from);
  void NoteNoRoute(const Target& target, double now_s);
  // For a failure that says nothing about the target.
  void Postpone(const Target& target, double until_s) { RecordOf(target).not_before_s = until_s; }

  // When it was first asked about.
  double NoticedS(const Target& target, double now_s);

  // Null where it has never been tried.
  const Record* Find(const Target& target) const;

  bool IsGivenUp(const Target& target) const;
  bool IsDue(const Target& target, double now_s) const;

  // Whether some target has only been put off.
  bool HasPostponed(double now_s) const;

 private:
  Record& RecordOf(const Target& target);

  std::vector<Record> records_;
};

}  // namespace kelpie
