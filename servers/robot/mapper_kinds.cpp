#include "servers/robot/part.hpp"

namespace kelpie {

std::vector<PartKind>& MapperKinds() {
  static std::vector<PartKind> kinds{};
  return kinds;
}

}  // namespace kelpie
