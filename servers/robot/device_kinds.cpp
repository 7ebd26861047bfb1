#include "servers/robot/part.hpp"

namespace kelpie {

std::vector<PartKind>& DeviceKinds() {
  static std::vector<PartKind> kinds{};
  return kinds;
}

}  // namespace kelpie
