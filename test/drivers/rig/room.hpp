#pragma once

#include "sensors/sim/arena.hpp"
#include "test/support/drawn_plan.hpp"

namespace kelpie::test {

// A room of 6 × 4 m whose far part is hidden from the start by a partition.
inline Arena PartedRoom() {
  return {.plan = DrawnPlan(6, 4).Solid({3.2, 0}, {3.3, 2.4}).grid(), .start = {1, 1, 0.3}};
}

inline constexpr double kPartedRoomM2 = 6 * 4 - 0.1 * 2.4;

}  // namespace kelpie::test
