#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "schemas/messages/devices.hpp"

namespace kelpie {

// Reads thermal frames from a table of °C, parted by commas, semicolons, tabs or spaces. Each row
// is a frame, or else the whole table is one. `width` says how a row is folded, where it is not
// the size of a well-known sensor. Throws InputError.
std::vector<ThermalImage> ReadThermalTable(const std::filesystem::path& path,
                                           std::optional<int> width = std::nullopt);

}  // namespace kelpie
