#include "servers/campaign/saboteurs.hpp"

#include <algorithm>
#include <functional>
#include <system_error>

#include <fmt/core.h>

#include "schemas/messages/operator.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

// Does something else before each cycle of a module.
class Interrupted : public Module {
 public:
  Interrupted(std::unique_ptr<Module> module, std::function<void(double now_s)> interruption)
      : module_(std::move(module)), interruption_(std::move(interruption)) {}

  void Cycle(double now_s) override {
    interruption_(now_s);
    module_->Cycle(now_s);
    set_fault(module_->fault());
  }
  void Finish(double now_s) override { module_->Finish(now_s); }

 private:
  std::unique_ptr<Module> module_;
  std::function<void(double)> interruption_;
};

ModuleSet::Entry& EntryOf(ModuleSet& modules, std::string_view name) {
  const auto entry = std::ranges::find_if(
      modules.entries(), [&](const ModuleSet::Entry& each) { return each.schedule.name == name; });
  if (entry == modules.entries().end()) {
    throw InputError(fmt::format("the robot has no module '{}' to plant a fault in", name));
  }
  return *entry;
}

class FailingLink : public Module {
 public:
  FailingLink(Ports& ports, Spell spell)
      : spell_(spell), presence_(ports.Write(topics::kPresence)) {}

  void Cycle(double now_s) override { presence_.Write({.operators = spell_.Holds(now_s) ? 0 : 1}); }

 private:
  Spell spell_;
  Writer<Presence> presence_;
};

class FillingDisk : public OutputFile {
 public:
  FillingDisk(const Clock& clock, Spell spell) : clock_(clock), spell_(spell) {}

  void Append(ByteView /*bytes*/) override {
    if (spell_.Holds(clock_.NowS())) throw std::system_error(ENOSPC, std::generic_category());
  }
  void Sync() override {}

 private:
  const Clock& clock_;
  Spell spell_;
};

}  // namespace

// One cycle takes as long as the spell, so what it writes at the end is as old as that too.
void StallModule(ModuleSet& modules, std::string_view name, Spell spell) {
  ModuleSet::Entry& entry = EntryOf(modules, name);
  const auto stall = [&entry, spell, usual_s = entry.schedule.work_s](double now_s) {
    entry.schedule.work_s = usual_s + (spell.Holds(now_s) ? spell.until_s - now_s + 1e-6 : 0);
  };
  entry.module = std::make_unique<Interrupted>(std::move(entry.module), stall);
}

void MakeModuleThrow(ModuleSet& modules, std::string_view name, Spell spell) {
  ModuleSet::Entry& entry = EntryOf(modules, name);
  entry.module = std::make_unique<Interrupted>(std::move(entry.module), [spell](double now_s) {
    if (spell.Holds(now_s)) throw std::runtime_error("a planted fault");
  });
}

void AddFailingLink(ModuleSet& modules, Spell spell) {
  modules.Add<FailingLink>({"link", 0.1}, spell);
}

std::unique_ptr<OutputFile> MakeFillingDisk(const Clock& clock, Spell spell) {
  return std::make_unique<FillingDisk>(clock, spell);
}

}  // namespace kelpie
