#include "behaviors/terrain/underfoot.hpp"

namespace kelpie {

Underfoot::Underfoot(const Footing& near, const Pose2& odometry, const Body& body)
    : can_look(near.can_look) {
  constexpr std::uint8_t kUnseen = footing::kGroundUnseen | footing::kHeadroomUnseen;
  const Pose2 robot_from_map = Between(odometry, near.odometry_from_map);
  const Vec2 turn = Direction(robot_from_map.yaw);
  const double half_cell_m = near.frame.resolution_m / 2;
  for (int index = 0; index < std::ssize(near.marks); ++index) {
    const std::uint8_t marks = near.marks[index];
    if (marks == 0) continue;
    const Vec2 centre =
        robot_from_map.position() + Rotate(near.frame.Centre(near.frame.CellOf(index)), turn);
    const double gap_m = body.GapM(centre);
    if (near.steps_cm[index] != 0) {
      edges.push_back({centre, 0.01 * near.steps_cm[index]});
      if ((marks & footing::kBarrier) == 0) steps.push_back(edges.back());
    }
    if ((marks & footing::kUneven) != 0) uneven_gap_m = std::min(uneven_gap_m, gap_m);
    if ((marks & footing::kDark) != 0) dark.push_back(centre);
    if ((marks & footing::kDrop) != 0) drops.push_back(centre);
    if ((marks & kUnseen) != 0 && near.can_look && gap_m > 0) unseen.push_back(centre);
    if ((marks & footing::kGroundUnseen) != 0 && gap_m > 0) unseen_ground.push_back(centre);
    // The rim of what is unseen is marked one cell in.
    if ((marks & footing::kGroundUnseen) != 0 && centre.x < 0 &&
        std::abs(centre.y) < body.width_m / 2) {
      retreat_m = std::min(retreat_m, std::max(0.0, gap_m - 2 * half_cell_m));
    }
    // The tail has nothing with which to climb, and flippers that are down would dig in.
    if (0.01 * near.steps_cm[index] > body.climb_m / 2 && centre.x < -body.length_m / 4 &&
        std::abs(centre.y) < body.width_m / 2) {
      retreat_m = std::min(retreat_m, std::max(0.0, gap_m - half_cell_m));
    }
    if ((marks & footing::kBarrier) == 0) continue;
    for (const Vec2 towards :
         {Vec2{1, 1}, {1, 0}, {1, -1}, {0, -1}, {-1, -1}, {-1, 0}, {-1, 1}, {0, 1}}) {
      const Vec2 point = centre + Rotate(half_cell_m * towards, turn);
      // A point that the robot is already over would forbid every way out.
      if (body.GapM(point) > -half_cell_m / 2) barriers.push_back(point);
    }
  }
}

std::optional<std::string> Distrust(const Footing& near, double now_s) {
  constexpr double kLifeS = 0.5;
  if (!near.fault.empty()) return near.fault;
  if (std::abs(now_s - near.stamp_s) > kLifeS) return "the terrain mapper is silent";
  return std::nullopt;
}

}  // namespace kelpie
