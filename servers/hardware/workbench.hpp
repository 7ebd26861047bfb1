#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "schemas/messages/equipment.hpp"
#include "servers/robot/part.hpp"

namespace kelpie {

// Throws InputError unless `--wait` has given a sensible time.
void CheckWait(double wait_s);

// What one device has done on the workbench.
struct DeviceObservation {
  std::string name;
  DeviceReport report;    // Also for a device that keeps none itself.
  std::string complaint;  // Of its guard, since the last reading that passed.
  const Buffer* readings = nullptr;
  std::uint64_t count = 0;
  double first_s = 0;  // When the first of those came.
  double last_s = 0;

  // Zero before the second reading.
  double RateHz() const { return last_s > first_s ? (count - 1) / (last_s - first_s) : 0; }
};

// Runs devices without the rest of the robot. Nothing writes a command, so the base stays still.
class Workbench {
 public:
  // Takes the parts of `process`, of which the robot's own has no name.
  Workbench(const std::vector<Part>& devices, const std::shared_ptr<World>& world,
            const std::string& process = {});
  ~Workbench();
  Workbench(const Workbench&) = delete;
  Workbench& operator=(const Workbench&) = delete;

  // Runs in real time. `is_done` is given the seconds since the start.
  void RunUntil(const std::function<bool(double now_s)>& is_done);

  const std::vector<DeviceObservation>& observations() const { return observations_; }

  // The processes whose devices were left out.
  const std::vector<std::string>& other_processes() const { return other_processes_; }

 private:
  void Cycle(ModuleSet::Entry& entry, DeviceObservation& observation);

  SteadyClock clock_;
  BufferStore store_{clock_};
  ModuleSet modules_{store_};
  std::vector<ModuleSet::Entry*> entries_;  // One for each observation.
  std::vector<DeviceObservation> observations_;
  std::vector<std::string> other_processes_;
};

}  // namespace kelpie
