#pragma once

#include "mapping/exports/mission_results.hpp"
#include "sensors/sim/arena.hpp"
#include "servers/campaign/faulty_mission.hpp"

namespace kelpie {

// The distance that the report gives responders as "within".
double ReportedWithinM(const Victim& victim);

// Holds what the report states against the arena, all of whose victims must be within reach, and
// adds to the outcome where it is wrong without saying so.
void AuditReport(const MissionResults& results, const Arena& arena, FaultOutcome& outcome);

}  // namespace kelpie
