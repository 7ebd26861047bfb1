#pragma once

#include "cues_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using HeatCues = msg::HeatCuesT;
using WarmRegion = msg::WarmRegionT;

namespace topics {
inline constexpr Topic<HeatCues> kHeatCues{"heat_cues", 32};
}  // namespace topics

}  // namespace kelpie
