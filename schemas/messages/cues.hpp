#pragma once

#include "cues_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using msg::Warmth;
using Co2Cue = msg::Co2CueT;
using Co2Reading = msg::Co2ReadingT;
using CodeCue = msg::CodeCueT;
using CodeCues = msg::CodeCuesT;
using MotionCues = msg::MotionCuesT;
using MovingRegion = msg::MovingRegionT;
using HeatCues = msg::HeatCuesT;
using WarmRegion = msg::WarmRegionT;

namespace topics {
inline constexpr Topic<HeatCues> kHeatCues{"heat_cues", 32};
inline constexpr Topic<MotionCues> kMotionCues{"motion_cues", 16};
inline constexpr Topic<CodeCues> kCodeCues{"code_cues", 16};
inline constexpr Topic<Co2Reading> kCo2{"co2", 8};
inline constexpr Topic<Co2Cue> kCo2Cue{"co2_cue", 8};
}  // namespace topics

}  // namespace kelpie
