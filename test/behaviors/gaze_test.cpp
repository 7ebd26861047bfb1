#include <catch2/catch.hpp>

#include "behaviors/gaze/gaze_planner.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie {
namespace {

TEST_CASE("The head turns to the most unsearched wall, unless a possible victim is near") {
  const HeadState head{
      .position = {0, 0, 0.55}, .max_pan_rad = 2.3, .max_tilt_rad = 0.78, .rate_radps = 1.5};
  const Grid map = test::DrawnPlan(8, 4).grid();
  const Outlook outlook{.horizontal_fov_rad = 1,
                        .vertical_fov_rad = 0.75,
                        .glimpses = {{1.5, 0, 1.0}, {-1.5, 0, 0.2}}};
  Victims victims;
  GazePlanner planner({});
  const auto pan_rad = [&] {
    return planner.Choose({head, {4, 2, 0}, map, victims, &outlook}).pan_rad;
  };
  CHECK(std::abs(pan_rad() - 1.5) < 0.5);
  victims.victims.push_back({.id = 1, .position = {4, 0, 0.55}, .facing_rad = kPi / 2});
  CHECK(pan_rad() == Approx(-kPi / 2));
  victims.victims[0].state = VictimState::confirmed;
  CHECK(pan_rad() > 0);
}

}  // namespace
}  // namespace kelpie
