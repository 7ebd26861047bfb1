#pragma once

#include <functional>
#include <memory>
#include <string>

#include "buffers/dump/dump.hpp"
#include "buffers/modules/module_set.hpp"
#include "servers/record/mission_record.hpp"

namespace kelpie {

// Carries a recorded mission over into a new robot.
//
// A mapper knows far more than it publishes, so each module that draws a layer of the map works
// through its recorded inputs again. A module that reads a buffer which it also writes finds the
// last recorded value there. All others begin afresh, and so the robot stands idle.
class Resumption {
 public:
  // `path` is the mission's folder or its dump. Throws InputError.
  explicit Resumption(const std::filesystem::path& path);

  Dump& dump() { return dump_; }

  // Where the new robot's clock begins: so much later that all that was recorded is stale.
  double start_s() const;

  // Where `folder` or `arena` is empty, the mission's own is taken.
  RecordPlan Plan(const std::filesystem::path& folder, const std::string& arena) const;

  // With the robot where it truly stood. Null where it was a real one. Throws InputError.
  std::shared_ptr<World> OpenWorld(const std::string& arena, const Body& body);
  std::shared_ptr<World> OpenWorld(const std::string& arena, const Body& body,
                                   const SimulatorOptions& simulator);

  // Call it before the modules run. `set_time` sets their store's clock, to times that rise.
  // Throws InputError where none of them writes the map.
  void CatchUp(ModuleSet& modules, const std::function<void(double)>& set_time);

 private:
  Dump dump_;
};

}  // namespace kelpie
