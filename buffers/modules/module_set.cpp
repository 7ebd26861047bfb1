#include "buffers/modules/module_set.hpp"

#include <exception>

#include <fmt/core.h>

#include "schemas/support/log.hpp"

namespace kelpie {
namespace {

void CallGuarded(ModuleSet::Entry& entry, void (Module::*step)(double), double now_s) {
  try {
    (*entry.module.*step)(now_s);
    const std::string& fault = entry.module->fault();
    if (!fault.empty() && entry.meter.NoteFault(fault)) {
      LogWarning(fmt::format("{}: {}", entry.schedule.name, fault));
    }
  } catch (const std::exception& error) {
    if (entry.meter.NoteFailure(error.what())) {
      LogWarning(fmt::format("{} failed: {}", entry.schedule.name, error.what()));
    }
  }
}

}  // namespace

ModuleSet::Entry::Entry(BufferStore& store, Schedule when)
    : schedule(std::move(when)),
      ports(store, schedule.name),
      meter(schedule.name, schedule.period_s, store.clock().NowS()) {}

void ModuleSet::Entry::Cycle(double now_s) { CallGuarded(*this, &Module::Cycle, now_s); }

void ModuleSet::Entry::Finish(double now_s) { CallGuarded(*this, &Module::Finish, now_s); }

}  // namespace kelpie
