#pragma once

#include "mapping/exports/mission_results.hpp"
#include "sensors/sim/arena.hpp"
#include "servers/campaign/faulty_mission.hpp"

namespace kelpie {

// Holds what the report states against the arena, all of whose victims must be within reach, and
// adds to the outcome where it is wrong without saying so.
void AuditReport(const MissionResults& results, const Arena& arena, FaultOutcome& outcome);

}  // namespace kelpie
