#pragma once

#include <string>
#include <utility>

#include "schemas/messages/equipment.hpp"
#include "sensors/drivers/common/device_fault.hpp"

namespace kelpie {

// Keeps a driver's report. A device is down from its first fault until it delivers again.
class DeviceStatus {
 public:
  void NoteUp() {
    report_.up = true;
    report_.fault.clear();
  }

  void NoteDown(std::string fault) {
    if (std::exchange(report_.up, false)) ++report_.outages;
    report_.fault = std::move(fault);
  }

  // For the end of a Poll() that has no reading to give.
  void ThrowIfFaulty() const {
    if (!report_.fault.empty()) throw DeviceFault(report_.fault);
  }

  DeviceReport& report() { return report_; }
  const DeviceReport& report() const { return report_; }

 private:
  DeviceReport report_;
};

}  // namespace kelpie
