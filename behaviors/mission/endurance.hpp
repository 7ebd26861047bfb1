#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "behaviors/mission/mission_inputs.hpp"

namespace kelpie {

struct EnduranceOptions {
  double minutes = 0;
  double cruise_share = 0.65;  // Doors and corners keep the mean speed well under the top.
  double reserve_s = 25;
  double battery_reserve = 0.05;

  void Declare(Options options);
};

// Knows when the time or the battery that is left only just covers the way home. Where people
// have held the robot up along that way, it expects them to do so again.
class Endurance {
 public:
  Endurance(const EnduranceOptions& options, const DangerOptions& danger, const Body& body)
      : options_(options), danger_(danger), top_speed_mps_(body.max_speed_mps) {}

  // Why the robot must turn home now, if it must. Call it every cycle of a search.
  std::optional<std::string> MustReturn(const MissionInputs& inputs, double elapsed_s);

 private:
  struct Reading {
    double stamp_s;
    double value;
  };

  struct Delay {
    Vec2 place;
    double lost_s = 0;
  };

  void NoteDelay(const MissionInputs& inputs);
  double DelayAlongS(std::span<const Vec2> path) const;
  double BatteryLeftS(const MissionInputs& inputs);
  double NeededS(double way_home_m) const;
  std::optional<double> WayHomeM(const MissionInputs& inputs, const Hazards& hazards) const;

  EnduranceOptions options_;
  DangerOptions danger_;
  double top_speed_mps_;
  std::optional<Reading> way_home_m_;
  std::optional<Reading> first_charge_;
  std::vector<Delay> delays_;
  std::optional<StampedPose> last_;
};

}  // namespace kelpie
