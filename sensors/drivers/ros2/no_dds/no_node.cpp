// Takes the place of dds/ where CycloneDDS is not installed.

#include "sensors/drivers/common/device_fault.hpp"
#include "sensors/drivers/ros2/node.hpp"

namespace kelpie::ros2 {

std::unique_ptr<Node> OpenNode(const NetworkOptions& /*options*/) {
  throw DeviceFault("this build has no ROS 2: build it with `./run build --hardware`");
}

}  // namespace kelpie::ros2
