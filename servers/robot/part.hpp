#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "buffers/modules/module_set.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

class World;

// What a part is fitted into.
struct Assembly {
  ModuleSet& modules;
  std::shared_ptr<World> world;  // Null on a real robot. Only simulated devices may use it.
  bool live = true;  // False where a log is being mapped, and only the finished map is wanted.
  // Where the parts of a process go, or null to leave them out. The robot's own process has no
  // name. Without this, every part goes into `modules`.
  std::function<ModuleSet*(const std::string& process)> modules_of;
};

// A device, detector or mapper whose options have been read. Called, it adds its module.
using Part = std::function<void(Assembly&)>;

// One value of `kind` in the configuration.
struct PartKind {
  std::string kind;
  // Declares the part's options. `name` is the key that the user gave the part.
  std::function<Part(const std::string& name, Options options)> configure;
};

// The kinds of part that a configuration may name. A program of your own may add to these lists
// before it loads one.
std::vector<PartKind>& DeviceKinds();
std::vector<PartKind>& DetectorKinds();
std::vector<PartKind>& MapperKinds();

// Reads a section whose entries each name a kind, or `none` to leave that part out. The kinds
// that it names are added to `chosen_kinds`.
std::vector<Part> ConfigureParts(Options section, const std::vector<PartKind>& kinds,
                                 std::vector<std::string>* chosen_kinds = nullptr);

inline bool IsSimulatedKind(const std::string& kind) { return kind.starts_with("sim_"); }

}  // namespace kelpie
