#pragma once

#include <optional>
#include <string>
#include <vector>

#include "schemas/geometry/body.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// A Footing, in the frame of the robot as it stands now.
struct Underfoot {
  struct Edge {
    Vec2 place;
    double step_m;  // Negative leads down.
  };

  Underfoot() = default;
  Underfoot(const Footing& near, const Pose2& odometry, const Body& body);

  std::vector<Vec2> barriers;  // The outlines of the cells that cannot be crossed.
  std::vector<Vec2> drops;     // The centres of those among them where the ground falls away.
  std::vector<Vec2> unseen;    // Where the head has yet to look before the robot may go on.
  std::vector<Edge> edges;     // Whether they can be crossed or not.
  double uneven_gap_m = INFINITY;
  double retreat_m = INFINITY;      // How far the ground behind is known, and free of risers.
  std::vector<Vec2> unseen_ground;  // Whether or not the head can look there.
  bool can_look = false;
  std::vector<Edge> steps;  // Those of the edges that can be crossed.
  std::vector<Vec2> dark;   // Where something black may stand or hang.
};

// Why autonomy must not trust it, if so.
std::optional<std::string> Distrust(const Footing& near, double now_s);

}  // namespace kelpie
