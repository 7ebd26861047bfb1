#pragma once

#include "buffers/dump/dump.hpp"
#include "mapping/exports/mission_results.hpp"

namespace kelpie {

// The mission's results as they stood at the end of what is intact.
MissionResults RecordedResults(Dump& dump);

}  // namespace kelpie
