#pragma once

#include <memory>

#include "servers/robot/configuration.hpp"

namespace kelpie {

// The buffers and modules of one robot, wired from a configuration. Give modules() to a runner.
class Robot {
 public:
  // `world` is null for a real robot. Throws InputError where the parts do not fit together.
  Robot(const Configuration& configuration, const Clock& clock, std::shared_ptr<World> world);

  BufferStore& store() { return store_; }
  ModuleSet& modules() { return modules_; }

 private:
  BufferStore store_;
  ModuleSet modules_{store_};
};

}  // namespace kelpie
