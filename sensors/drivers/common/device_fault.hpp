#pragma once

#include <stdexcept>

namespace kelpie {

// A device is down. The text says why and what to do, and stays the same while the cause does, so
// that it is logged once.
class DeviceFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace kelpie
