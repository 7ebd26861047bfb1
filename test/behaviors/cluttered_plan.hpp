#pragma once

#include "schemas/support/random.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie::test {

inline constexpr Vec2 kClutterStart{0.6, 0.6};
inline constexpr Vec2 kClutterGoal{5.4, 3.4};

// A room of 6 by 4 m with boxes at random. Its start and goal are clear, but may be cut apart.
inline Grid ClutteredPlan(Random& random) {
  DrawnPlan plan(6, 4);
  for (int box = 0; box < 7; ++box) {
    const Vec2 corner{random.Uniform(0, 6), random.Uniform(0, 4)};
    plan.Solid(corner, corner + Vec2{random.Uniform(0.06, 1), random.Uniform(0.06, 1)});
  }
  for (const Vec2 end : {kClutterStart, kClutterGoal}) {
    plan.Open(end - Vec2{0.6, 0.6}, end + Vec2{0.6, 0.6});
  }
  return plan.grid();
}

}  // namespace kelpie::test
