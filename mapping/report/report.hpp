#pragma once

#include <string>

#include "mapping/exports/mission_results.hpp"

namespace kelpie {

// The responders' report: one page of HTML that needs no other file and runs no script. The map
// must have a known cell.
std::string FormatReport(const MissionResults& results);

}  // namespace kelpie
