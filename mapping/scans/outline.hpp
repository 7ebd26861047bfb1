#pragma once

#include <cstdint>
#include <vector>

#include "mapping/scans/scan_pairing.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct OutlineOptions {
  double spacing_m = 0.05;
  double max_range_m = 40;
  double no_echo_clears_m = 4.5;

  void Declare(Options options);
};

struct OutlinePoint {
  enum class Kind : std::uint8_t {
    surface,  // An echo.
    open,     // No echo: the end of what counts as clear.
    blind,    // Failed beams: the point is the laser itself.
  };

  Vec2 position;
  Vec2 normal;  // Of the surface, facing the laser.
  double range_m = 0;
  double off_line_m = 0;  // How far it lies before the line through its neighbours.
  double flatness = 0;    // 1 on a straight wall, 0 on a corner or a lone post.
  Kind kind = Kind::surface;
  bool joined = false;  // Whether the surface runs on to the next point.
};

// The edge of the space that one scan saw to be empty, in the order of its beams. The frame is the
// robot's at the middle of the sweep, where an error in the sweep's motion matters least.
struct Outline {
  Vec2 laser;
  std::vector<OutlinePoint> points;
};

// How far a change of the robot's pose moves a surface at a typical range.
inline double Displacement(const Pose2& change) {
  constexpr double kTypicalRangeM = 4;
  return Length(change.position()) + kTypicalRangeM * std::abs(change.yaw);
}

// Averages beams that fall close together, undoes the motion during the sweep, and finds surfaces.
Outline TraceOutline(const LaserScan& scan, const SweepMotion& sweep,
                     const OutlineOptions& options);

}  // namespace kelpie
