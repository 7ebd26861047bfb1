#pragma once

#include <cstdint>
#include <vector>

#include "behaviors/drive/safety_gate.hpp"
#include "test/support/ring_scan.hpp"

namespace kelpie::test {

// Posts 4 cm thick, as a laser at this pose sees them before a backdrop at this range.
inline LaserScan ScanOfPosts(const std::vector<Vec2>& posts, const Pose2& pose, double stamp_s,
                             float backdrop_m = INFINITY) {
  LaserScan scan = test::RingScan(stamp_s, backdrop_m);
  for (const Vec2 post : posts) {
    const Vec2 seen = Inverse(pose) * post;
    for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
      const Vec2 along = Rotate(seen, Direction(-BeamBearing(scan, beam)));
      if (along.x <= 0 || std::abs(along.y) > 0.02) continue;
      scan.ranges_m[beam] =
          std::min<float>(scan.ranges_m[beam], along.x - std::sqrt(0.0004 - along.y * along.y));
    }
  }
  return scan;
}

// A base that obeys the gate, among posts.
struct GatedBase {
  static constexpr double kCycleS = 0.02;

  void Drive(Twist wanted, int cycles) {
    for (int cycle = 0; cycle < cycles; ++cycle) {
      truth.stamp_s += kCycleS;
      gate.Add(truth);
      if (cycle % 5 == 0) {
        LaserScan scan = ScanOfPosts(posts, truth.pose * laser, truth.stamp_s, backdrop_m);
        scan.mount.yaw = laser.yaw;
        gate.Add(scan);
      }
      commands.push_back(gate.Filter(wanted, truth.stamp_s).twist);
      gate.NoteCommand(commands.back(), truth.stamp_s);
      const Twist obeyed = commands.size() > lag_cycles ? commands.rbegin()[lag_cycles] : Twist{};
      truth.twist = body.Approach(truth.twist, obeyed, kCycleS);
      truth.pose = Advance(truth.pose, truth.twist, kCycleS);
      driven_m += kCycleS * std::abs(truth.twist.speed_mps);
      for (const Vec2 post : posts) {
        least_gap_m = std::min(least_gap_m, body.GapM(Inverse(truth.pose) * post) - 0.02);
      }
    }
  }

  Body body;
  GateOptions options;
  std::vector<Vec2> posts;
  float backdrop_m = 4;
  Pose2 laser;
  std::uint8_t lag_cycles = 0;
  SafetyGate gate{options, body};
  std::vector<Twist> commands;
  Odometry truth;
  double least_gap_m = INFINITY;
  double driven_m = 0;
};

}  // namespace kelpie::test
