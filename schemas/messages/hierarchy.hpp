#pragma once

#include "hierarchy_generated.h"
#include "schemas/messages/command.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using msg::Motion;
using msg::Phase;
using msg::Task;
using BehaviorCommand = msg::BehaviorCommandT;
using BehaviorScore = msg::BehaviorScoreT;
using Decision = msg::DecisionT;
using DriveCommand = msg::DriveCommandT;
using FlagReport = msg::FlagReportT;
using InputRead = msg::InputReadT;
using MissionCommand = msg::MissionCommandT;
using MissionStatus = msg::MissionStatusT;
using RouteCommand = msg::RouteCommandT;
using RouteStatus = msg::RouteStatusT;
using Unsearched = msg::UnsearchedT;

namespace topics {
inline constexpr Topic<MissionCommand> kMissionCommand{"mission_command"};
inline constexpr Topic<MissionStatus> kMissionStatus{"mission_status"};
inline constexpr Topic<RouteCommand> kRouteCommand{"route_command"};
inline constexpr Topic<RouteStatus> kRouteStatus{"route_status"};
inline constexpr Topic<BehaviorCommand> kBehaviorCommand{"behavior_command"};
inline constexpr Topic<Decision> kDecision{"decision"};
inline constexpr Topic<DriveCommand> kDriveCommand{"drive_command"};
// Where autonomy wants the head; the drive level lets the joystick override it.
inline constexpr Topic<HeadCommand> kGaze{"gaze"};
}  // namespace topics

}  // namespace kelpie
