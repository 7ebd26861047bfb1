#pragma once

#include <string>

#include "sensors/drivers/ros2/node.hpp"

namespace kelpie::ros2 {

// CycloneDDS's XML for these options. CYCLONEDDS_URI plays no part, so the robot's file alone says
// where it speaks. Throws DeviceFault where the interface is not there or not up.
std::string DomainConfig(const NetworkOptions& options);

}  // namespace kelpie::ros2
