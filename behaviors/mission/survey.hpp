#pragma once

#include <optional>
#include <span>

#include "behaviors/mission/attempts.hpp"

namespace kelpie {

// A target, and the place to look at it from.
struct Errand {
  Target target;
  Vec2 stand;
  double travel_m = 0;       // To the nearest place from which it shows.
  bool is_leftover = false;  // Too little for its detour, while there is anything else to do.
};

std::optional<Errand> Nearest(const std::vector<Errand>& errands);

// One part of the map with the cost of getting everywhere in it: the ground for choosing an errand.
struct Survey {
  Survey(const MissionInputs& mission, Area part, const DangerOptions& danger,
         const Attempts& tried)
      : inputs(mission),
        area(part),
        attempts(tried),
        costs(mission.map, part, mission.hazards, mission.robot.position(), danger),
        field(costs.FieldFrom(mission.robot.position())) {}
  Survey(const Survey&) = delete;
  Survey& operator=(const Survey&) = delete;

  // Finds an observation pose for something that cannot be stood on: reachable, with a clear and
  // square view, and away from where the robot has already looked in vain.
  std::optional<Errand> PlanLook(const Target& target) const;

  // The same for each of the targets that is due.
  std::vector<Errand> PlanLooks(std::span<const Target> targets) const;

  const MissionInputs& inputs;
  const Area area;
  const Attempts& attempts;
  const CostMap costs;
  const CostField field;
};

}  // namespace kelpie
