#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sensors/sim/world.hpp"
#include "servers/campaign/faulty_mission.hpp"

namespace kelpie {

// What the campaign sees of a mission at one moment.
struct Moment {
  Truth truth;
  bool is_driven = false;  // Whether `base_command` holds a fresh twist that is not zero.
  bool is_finished = false;
  std::string status;  // What the operator reads.
};

// As in "at 12.3 s (4.10, 2.05)", in the floor plan's frame.
std::string TimeAndPlace(const Truth& truth);

// Whether the status holds one of a Fault's `named_by`, other than as the end of a longer name.
bool StatusNames(std::string_view status, std::string_view named_by);

// Judges what the robot does about one fault: whether it names it, and stops in time.
class FaultWatch {
 public:
  static constexpr double kGraceS = 2;  // Health is reported once a second.

  // `coast_s` is the longest that the base may take from a zero command to rest.
  FaultWatch(const PlannedFault& planned, const std::vector<PlannedFault>& all, double coast_s);

  // At even steps, from the mission's start.
  void Note(const Moment& moment);

  FaultResponse response() const;
  const std::optional<std::string>& runaway() const { return runaway_; }

 private:
  // How much of what makes a fault show has happened while nothing hid it.
  struct Exposure {
    double time_s = 0;
    double travel_m = 0;
    double turn_rad = 0;
    double head_rad = 0;
    double flipper_rad = 0;
  };

  void NoteExposure(const Truth& truth);
  void NoteCommand(const Moment& moment);
  void NoteMotion(const Truth& truth);
  bool HadChanceToShow() const;

  Fault fault_;
  Spell spell_;
  std::vector<Spell> hidden_;
  double coast_s_;
  FaultResponse response_;
  std::optional<std::string> runaway_;
  Truth last_;
  Exposure exposure_;
  double driven_s_ = 0;
  double last_driven_s_;
  std::optional<Pose2> resting_place_;
};

}  // namespace kelpie
