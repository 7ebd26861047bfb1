#include "behaviors/gaze/gaze_planner.hpp"

#include <utility>

#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

HeadCommand Towards(const GazeInputs& inputs, Vec3 point) {
  const Vec2 offset = Inverse(inputs.robot) * point.xy() - inputs.head.position.xy();
  return {.pan_rad = Bearing(offset),
          .tilt_rad = std::atan2(point.z - inputs.head.position.z, Length(offset))};
}

// A head that follows every tremor of the pose is never still enough to see movement.
HeadCommand RestingNear(const HeadCommand& view, const HeadState& head) {
  constexpr double kNearEnoughRad = Radians(6);
  const double pan_rad = std::clamp(view.pan_rad, -head.max_pan_rad, head.max_pan_rad);
  const double tilt_rad = std::clamp(view.tilt_rad, -head.max_tilt_rad, head.max_tilt_rad);
  if (std::hypot(pan_rad - head.pan_rad, tilt_rad - head.tilt_rad) > kNearEnoughRad) return view;
  return {.pan_rad = head.pan_rad, .tilt_rad = head.tilt_rad};
}

double UnsearchedInViewM(const GazeInputs& inputs, const HeadCommand& view) {
  constexpr double kEdgeRad = Radians(2);
  const Outlook& outlook = *inputs.outlook;
  double gain_m = 0;
  for (const Glimpse& glimpse : outlook.glimpses) {
    const double bearing_rad = WrapAngle(glimpse.bearing_rad() - inputs.robot.yaw);
    const double off_pan_rad = std::abs(bearing_rad - view.pan_rad);
    if (off_pan_rad > outlook.horizontal_fov_rad / 2 - kEdgeRad) continue;
    // Towards its sides a pinhole picture takes in less height.
    const double half_height_rad =
        outlook.vertical_fov_rad / 2 * (1 - off_pan_rad * off_pan_rad / 2);
    if (std::abs(glimpse.elevation_rad() - view.tilt_rad) > half_height_rad - kEdgeRad) continue;
    // What lies ahead will come into view again; what lies beside and behind will not.
    gain_m += glimpse.extent_m() * (0.5 + std::abs(bearing_rad));
  }
  return gain_m;
}

// The view that shows the most unsearched wall per second of turning and looking.
std::optional<HeadCommand> AtUnsearched(const GazeInputs& inputs) {
  constexpr double kPanStepRad = Radians(7.5);
  constexpr double kLookS = 0.5;
  const HeadState& head = inputs.head;
  std::optional<HeadCommand> best;
  double best_rate = 0;
  const int steps = static_cast<int>(head.max_pan_rad / kPanStepRad + 1e-6);
  for (int step = -steps; step <= steps; ++step) {
    for (const double tilt_share : {0.0, -0.4, 0.4, -0.8, 0.8}) {
      const HeadCommand view{.pan_rad = step * kPanStepRad,
                             .tilt_rad = tilt_share * head.max_tilt_rad};
      const double turn_rad =
          std::max(std::abs(view.pan_rad - head.pan_rad), std::abs(view.tilt_rad - head.tilt_rad));
      const double rate = UnsearchedInViewM(inputs, view) / (kLookS + turn_rad / head.rate_radps);
      if (rate > best_rate) {
        best_rate = rate;
        best = view;
      }
    }
  }
  return best;
}

}  // namespace

void GazeOptions::Declare(Options options) {
  options.Choice("policy", policy, {"active", "sweep", "ahead"},
                 "Where the head looks while searching");
}

HeadCommand GazePlanner::Choose(const GazeInputs& inputs) {
  if (inputs.inspected) return RestingNear(Towards(inputs, *inputs.inspected), inputs.head);
  if (const std::optional<HeadCommand> lead = AtLead(inputs)) return *lead;
  if (options_.policy == GazeOptions::Policy::sweep) return Sweep(inputs.head);
  if (options_.policy == GazeOptions::Policy::active && inputs.outlook != nullptr) {
    return AtUnsearched(inputs).value_or(HeadCommand{});
  }
  return {};
}

// A lead that a good look does not settle is left to the mission, so that it cannot hold the head.
std::optional<HeadCommand> GazePlanner::AtLead(const GazeInputs& inputs) {
  constexpr double kLongestLookS = 3;
  constexpr double kLookAgainS = 10;
  constexpr double kLeastFacing = 0.25;  // The cosine of about 75° from the normal.
  constexpr double kOwnWallM = 0.2;
  const Vec2 eye = inputs.robot * inputs.head.position.xy();
  for (const Victim& victim : inputs.victims.victims) {
    const Vec2 sight = victim.position.xy() - eye;
    const double range_m = Length(sight);
    if (victim.state != VictimState::possible || range_m > options_.verify_range_m ||
        Dot(Direction(victim.facing_rad), sight) > -kLeastFacing * range_m) {
      continue;
    }
    const HeadCommand view = Towards(inputs, victim.position);
    if (std::abs(view.pan_rad) > inputs.head.max_pan_rad ||
        CastToWall(inputs.map, eye, 1 / range_m * sight, range_m - kOwnWallM, Legs::are_ignored)) {
      continue;
    }
    const double looked_s = inputs.head.stamp_s - lead_since_s_;
    if (std::exchange(lead_id_, victim.id) != victim.id || looked_s > kLookAgainS) {
      lead_since_s_ = inputs.head.stamp_s;
      return view;
    }
    return looked_s < kLongestLookS ? std::optional(view) : std::nullopt;
  }
  return std::nullopt;
}

// Robbie's search: 180°, from side to side.
HeadCommand GazePlanner::Sweep(const HeadState& head) {
  const double end_rad = std::min(head.max_pan_rad, kPi / 2);
  if (sweep_side_ * head.pan_rad > end_rad - 0.02) sweep_side_ = -sweep_side_;
  return {.pan_rad = sweep_side_ * end_rad};
}

}  // namespace kelpie
