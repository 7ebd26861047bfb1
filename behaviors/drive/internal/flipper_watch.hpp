#pragma once

#include <optional>
#include <string_view>

#include "schemas/messages/terrain.hpp"

namespace kelpie {

// What may be relied on about the flippers, whose readings are late and can fail.
struct FlipperBounds {
  double share_out = 0;  // The most of their length that may lie behind the outline.
  bool are_down = false;
  std::string_view fault;  // Empty while they work.
};

// Holds the flippers' readings against their commands.
class FlipperWatch {
 public:
  // In each cycle, with the last cycle's command. `state` is null unless there is a fresh one.
  FlipperBounds Update(double now_s, const FlipperState* state, float rate);

  // Flippers that have failed to move are stowed blindly for a while, and may then try again.
  bool is_recovering() const { return recovering_; }

 private:
  FlipperBounds Blind(double now_s) const;
  void NoteProgress(double now_s, const FlipperState& state, float rate);

  std::optional<FlipperState> last_;
  double first_s_ = NAN;
  double read_s_ = -INFINITY;
  double lowered_s_ = -INFINITY;  // When they were last told to go down.
  double raised_s_ = -INFINITY;
  double still_rad_ = NAN;
  double driven_since_s_ = 0;  // Without the reading leaving `still_rad_`.
  double jammed_s_ = -INFINITY;
  bool jammed_ = false;
  bool recovering_ = false;
};

}  // namespace kelpie
