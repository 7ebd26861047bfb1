#pragma once

#include <memory>

#include "schemas/messages/equipment.hpp"
#include "servers/robot/configuration.hpp"

namespace kelpie {

// Whether a part that names a `process` is left to that process.
enum class Processes { all_in_one, as_configured };

// The buffers and modules of one robot, wired from a configuration. Give modules() to a runner.
class Robot {
 public:
  // `world` is null for a real robot. Throws InputError where the parts do not fit together.
  Robot(const Configuration& configuration, const Clock& clock, std::shared_ptr<World> world,
        Processes processes = Processes::all_in_one);

  BufferStore& store() { return store_; }
  ModuleSet& modules() { return modules_; }

  // The buffers that parts in other processes write.
  const std::vector<std::string>& remote_outputs() const { return remote_outputs_; }

  const Equipment& equipment() const { return equipment_; }

 private:
  BufferStore store_;
  ModuleSet modules_{store_};
  std::vector<std::string> remote_outputs_;
  Equipment equipment_;
};

}  // namespace kelpie
