#pragma once

#include <string>
#include <vector>

#include "buffers/modules/module_set.hpp"
#include "schemas/messages/equipment.hpp"

namespace kelpie {

// Finds what the robot in `modules` lacks, makes up for what it can, and adds the module that
// publishes the result. `written_elsewhere` are buffers that other processes fill.
Equipment CompleteEquipment(ModuleSet& modules, const std::vector<std::string>& written_elsewhere);

}  // namespace kelpie
