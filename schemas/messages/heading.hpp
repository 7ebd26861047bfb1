#pragma once

#include "heading_generated.h"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using msg::ClockMark;
using MissionHeading = msg::MissionHeadingT;

namespace topics {
inline constexpr Topic<MissionHeading> kMissionHeading{"mission_heading"};
}  // namespace topics

}  // namespace kelpie
