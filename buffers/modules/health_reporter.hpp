#pragma once

#include "buffers/modules/module_set.hpp"
#include "schemas/messages/health.hpp"

namespace kelpie {

// Publishes every module's cycle time, overruns, CPU share, dropped inputs and faults. It is a
// module of its own because one that has stalled cannot report itself.
class HealthReporter : public Module {
 public:
  HealthReporter(Ports& ports, ModuleSet& modules)
      : modules_(modules), health_(ports.Write(topics::kHealth)) {}

  void Cycle(double now_s) override {
    Health health;
    for (ModuleSet::Entry& entry : modules_.entries()) {
      health.modules.push_back(entry.meter.Report(now_s));
    }
    health_.Write(std::move(health));
  }

 private:
  ModuleSet& modules_;
  Writer<Health> health_;
};

}  // namespace kelpie
