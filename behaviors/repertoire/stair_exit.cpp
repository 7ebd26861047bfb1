#include "behaviors/repertoire/internal/stair_exit.hpp"

#include <algorithm>

#include "behaviors/repertoire/steering.hpp"
#include "behaviors/terrain/internal/steps.hpp"

namespace kelpie {
namespace {

constexpr double kStairPitchRad = Radians(10);

// The bearing of the fall line, up or down as the robot faces. Zero on level ground.
double FallLineRad(const Attitude& attitude) {
  return -attitude.roll_rad * attitude.pitch_rad /
         std::pow(std::max(kStairPitchRad, std::abs(attitude.pitch_rad)), 2);
}

}  // namespace

bool IsOnStairs(const Situation& situation) {
  return situation.attitude &&
         std::abs(situation.attitude->pitch_rad) >
             std::max(kStairPitchRad, std::abs(situation.attitude->roll_rad)) &&
         RunOffStepsM(situation.body, situation.ground, 1) > 0;
}

Twist StepOn(const Body& body, double bearing_rad) {
  constexpr double kSpeedShare = 0.6;
  constexpr double kGainPerS = 0.8;
  return {kSpeedShare * body.max_speed_mps, kGainPerS * bearing_rad};
}

std::optional<Twist> StairExit::Step(const Situation& situation, double bearing_rad) {
  constexpr double kAskewRad = Radians(35);
  if (!situation.attitude) return std::nullopt;
  const Body& body = situation.body;
  const double fall_line_rad = FallLineRad(*situation.attitude);
  const double askew_rad = std::abs(bearing_rad - fall_line_rad);
  const double on_m = RunOffStepsM(body, situation.ground, 1);
  if (on_m == 0 || askew_rad < kAskewRad / 2) way_ = 0;
  // On the top step the robot is level while its tail still hangs over the edge.
  const bool is_nearly_off =
      on_m > 0 && on_m < body.length_m && RunOffStepsM(body, situation.ground, -1) > on_m;
  if (way_ == 0 && askew_rad > kAskewRad && (is_nearly_off || IsOnStairs(situation))) {
    const double back_m = RunOffStepsM(body, situation.ground, -1);
    const bool leads_back = askew_rad > kPi / 2;
    way_ = leads_back && back_m < std::min(on_m, situation.retreat_m) ? -1 : 1;
  }
  if (way_ == 0) return std::nullopt;
  const Twist on = StepOn(body, fall_line_rad);
  const double speed_mps = way_ * on.speed_mps;
  for (const Twist twist : {Twist{speed_mps, on.turn_radps}, Twist{speed_mps, 0}}) {
    if (IsClear(situation, twist)) return twist;
  }
  way_ = 0;
  return std::nullopt;
}

}  // namespace kelpie
