#pragma once

#include "operator_generated.h"
#include "schemas/messages/command.hpp"
#include "schemas/messages/message_type.hpp"

namespace kelpie {

using msg::Mode;
using msg::Order;
using Joystick = msg::JoystickT;
using OperatorCommand = msg::OperatorCommandT;
using Presence = msg::PresenceT;
using Status = msg::StatusT;

namespace topics {
inline constexpr Topic<OperatorCommand> kOperatorCommand{"operator_command", 32};
inline constexpr Topic<Answers> kOperatorAnswers{"operator_answers"};
inline constexpr Topic<Joystick> kJoystick{"joystick", 32};
inline constexpr Topic<Presence> kPresence{"presence"};
inline constexpr Topic<Status> kStatus{"status"};
}  // namespace topics

}  // namespace kelpie
