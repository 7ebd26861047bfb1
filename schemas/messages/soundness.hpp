#pragma once

// The rules that a message from the network or a file must keep before any module sees it: sizes
// that agree, numbers that are finite and enumerations that we know.

#include "schemas/messages/devices.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/operator.hpp"

namespace kelpie::msg {

bool IsSound(const LaserScanT& scan);
bool IsSound(const OdometryT& odometry);
bool IsSound(const AttitudeT& attitude);
bool IsSound(const HeadStateT& head);
bool IsSound(const BaseCommandT& command);
bool IsSound(const HeadCommandT& command);
bool IsSound(const ThermalImageT& image);
bool IsSound(const GridT& grid);
bool IsSound(const PoseFixT& fix);
bool IsSound(const CorrectionsT& corrections);
bool IsSound(const JoystickT& joystick);
bool IsSound(const OperatorCommandT& command);
bool IsSound(const AnnotationCommandT& command);

}  // namespace kelpie::msg
