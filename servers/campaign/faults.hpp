#pragma once

#include <span>
#include <string>
#include <string_view>

namespace kelpie {

// One way in which something goes wrong during a mission.
struct Fault {
  enum class Source {
    device,  // `kind` is that of its `fault` option.
    module,  // `kind` is "stall" or "throw".
    link,    // `kind` is the policy of `drive.on_link_loss`.
    disk,
  };
  enum class Duty { carry_on, stop };
  // What it takes before the robot can know of it.
  enum class Shows {
    by_itself,
    // These show only against other sensors, or against what the robot does:
    in_comparison,
    in_motion,
    in_turns,
    in_travel,
    in_head_motion,
    in_flipper_motion,
    never,
  };

  Source source;
  std::string_view part;
  std::string_view kind;
  Duty duty;
  std::string_view named_by;  // Words by which the status names it. '|' parts alternatives.
  // Until the base's command is zero, where the duty is to stop. Of a fault that does not show by
  // itself, only the time counts in which the robot is told to move.
  double stop_within_s = 6;
  Shows shows = Shows::by_itself;

  std::string Label() const { return std::string(part) + ' ' + std::string(kind); }

  // Whether the front laser, the inclined one, the base or the gyro gives no usable reading.
  bool LosesDrivingSensor() const;

  // Whether the robot cannot be expected to name `other` while this one lasts.
  bool Hides(const Fault& other) const;
};

// Those of the default robot, which the imperfect one shares.
std::span<const Fault> AllFaults();

}  // namespace kelpie
