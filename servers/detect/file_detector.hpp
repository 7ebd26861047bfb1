#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "sensors/cues/code_reader.hpp"
#include "sensors/cues/movement.hpp"
#include "sensors/cues/warm_regions.hpp"
#include "servers/robot/configuration.hpp"

namespace kelpie {

// The detectors of a robot, with its options, at work on files.
class FileDetector {
 public:
  struct Choices {
    bool sequence = false;  // Whether photographs are compared with the one before.
    int thermal_width = 0;
  };
  using Print = std::function<void(const std::string& json)>;

  FileDetector(const Configuration& configuration, Choices choices);

  // Prints one JSON object for each picture or frame. Throws InputError.
  void Run(const std::filesystem::path& file, const Print& print);

 private:
  Choices choices_;
  WarmRegionOptions heat_;
  MovementOptions movement_;
  CodeReader codes_;
  MovementFinder sequence_;
};

}  // namespace kelpie
