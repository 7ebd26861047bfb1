#pragma once

#include <memory>

#include "schemas/messages/beams.hpp"

namespace kelpie {

// A level scan, with the robot's poses over its sweep in the local frame.
struct PosedScan {
  std::shared_ptr<const LaserScan> scan;
  Pose2 start;
  Pose2 end;

  Pose2 Middle() const { return Interpolate(start, end, 0.5); }

  Vec2 Echo(std::size_t beam) const {
    return Interpolate(start, end, 1.0 * beam / scan->ranges_m.size()) * BeamEnd(*scan, beam);
  }

  // Whether all working beams that pass within `radius_m` of a place have a range that
  // `is_beyond(range_m, distance_m)` accepts. False outside the sweep.
  template <class IsBeyond>
  bool AllBeamsNear(Vec2 place, double radius_m, IsBeyond is_beyond) const {
    const Vec2 offset = Inverse(Middle()) * place - scan->mount.position();
    const std::optional<std::size_t> beam = BeamTowards(*scan, Bearing(offset));
    if (!beam) return false;
    const double distance_m = Length(offset);
    const double aside_rad =
        std::atan2(radius_m, distance_m) + std::abs(WrapAngle(end.yaw - start.yaw));
    const auto aside =
        static_cast<std::size_t>(1 + aside_rad / std::abs(scan->angle_increment_rad));
    if (*beam < aside || *beam + aside >= scan->ranges_m.size()) return false;
    std::size_t working = 0;
    for (std::size_t i = *beam - aside; i <= *beam + aside; ++i) {
      if (!(scan->ranges_m[i] >= scan->range_min_m)) continue;
      if (!is_beyond(scan->ranges_m[i], distance_m)) return false;
      ++working;
    }
    return working > aside;
  }
};

}  // namespace kelpie
