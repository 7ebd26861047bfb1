#pragma once

// Plants the faults that are not those of a device. All need the stepped runner.

#include <memory>
#include <string_view>

#include "buffers/dump/io/output_file.hpp"
#include "buffers/modules/module_set.hpp"

namespace kelpie {

struct Spell {
  double from_s = 0;
  double until_s = 0;

  bool Holds(double now_s) const { return now_s >= from_s && now_s < until_s; }
};

// Each throws InputError where there is no such module.
void StallModule(ModuleSet& modules, std::string_view name, Spell spell);
void MakeModuleThrow(ModuleSet& modules, std::string_view name, Spell spell);

// Adds an operator's station, which is out of reach for the spell.
void AddFailingLink(ModuleSet& modules, Spell spell);

// Keeps nothing, and is full for the spell.
std::unique_ptr<OutputFile> MakeFillingDisk(const Clock& clock, Spell spell);

}  // namespace kelpie
