#pragma once

#include <string>
#include <vector>

namespace kelpie {

// Every kind of device, detector and mapper with its options, as a YAML comment.
std::string CatalogueOfKinds();

// The default robot's options as --set takes them, such as "robot.name=".
std::vector<std::string> DefaultOptionKeys();

}  // namespace kelpie
