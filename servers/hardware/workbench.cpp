#include "servers/hardware/workbench.hpp"

#include <algorithm>
#include <thread>

#include "schemas/messages/devices.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

// Null for a module that is no device. A head counts only where the device gives nothing else.
const Buffer* ReadingsOf(const std::string& device, const BufferStore& store) {
  const Buffer* readings = nullptr;
  for (const Buffer* buffer : store.All()) {
    if (buffer->writer() != device || buffer->name() == ReportBufferOf(device)) continue;
    if (readings == nullptr || readings->name() == topics::kHead.name) readings = buffer;
  }
  return readings;
}

}  // namespace

void CheckWait(double wait_s) {
  const bool is_sensible = wait_s > 0 && wait_s <= 3600;
  if (!is_sensible) throw InputError("--wait", "must be more than 0 seconds, and at most 3600");
}

Workbench::Workbench(const std::vector<Part>& devices, const std::shared_ptr<World>& world,
                     const std::string& process) {
  Assembly assembly{.modules = modules_, .world = world, .modules_of = [&](const std::string& own) {
                      if (own != process && std::ranges::count(other_processes_, own) == 0) {
                        other_processes_.push_back(own);
                      }
                      return own == process ? &modules_ : nullptr;
                    }};
  for (const Part& device : devices) device(assembly);
  for (ModuleSet::Entry& entry : modules_.entries()) {
    if (const Buffer* readings = ReadingsOf(entry.schedule.name, store_)) {
      entries_.push_back(&entry);
      observations_.push_back({.name = entry.schedule.name, .readings = readings});
    }
  }
}

Workbench::~Workbench() {
  for (ModuleSet::Entry* entry : entries_) entry->Finish(clock_.NowS());
}

void Workbench::RunUntil(const std::function<bool(double)>& is_done) {
  while (!is_done(clock_.NowS())) {
    for (std::size_t i = 0; i < entries_.size(); ++i) Cycle(*entries_[i], observations_[i]);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

void Workbench::Cycle(ModuleSet::Entry& entry, DeviceObservation& observation) {
  std::string fault;
  try {
    entry.module->Cycle(clock_.NowS());
  } catch (const std::exception& error) {
    fault = error.what();
  }
  const AnySample reading = observation.readings->Latest();
  if (reading.sequence != observation.count || !entry.module->fault().empty()) {
    observation.complaint = entry.module->fault();
  }
  if (fault.empty()) fault = observation.complaint;
  if (observation.count == 0) observation.first_s = reading.stamp_s;
  observation.last_s = reading.stamp_s;
  observation.count = reading.sequence;

  const Buffer* reports = store_.Find(ReportBufferOf(observation.name));
  if (reports != nullptr && reports->Latest()) {
    observation.report = *SampleCast<DeviceReport>(reports->Latest());
  } else {
    observation.report.up = reading && fault.empty();
  }
  observation.report.fault = fault;
}

}  // namespace kelpie
