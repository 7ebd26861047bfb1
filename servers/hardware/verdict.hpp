#pragma once

#include "schemas/geometry/body.hpp"
#include "servers/hardware/workbench.hpp"

namespace kelpie {

// What `kelpie check` says of one device.
struct DeviceVerdict {
  enum class Grade { ok, warning, failed };

  Grade grade = Grade::ok;
  std::vector<std::string> findings;
  std::vector<std::string> advice;
};

DeviceVerdict Judge(const DeviceObservation& observation, const Body& body);

}  // namespace kelpie
