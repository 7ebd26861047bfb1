#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <variant>

#include "schemas/messages/devices.hpp"
#include "sensors/logs/bag_choices.hpp"

namespace kelpie {

using LogMessage = std::variant<LaserScan, Odometry, Attitude>;

// A recording of what a mapper needs, with the recording's own stamps.
class LogReader {
 public:
  virtual ~LogReader() = default;

  // The next message in the order of recording, or nothing at the end. Throws InputError.
  virtual std::optional<LogMessage> Next() = 0;

  // From 0 to 1.
  virtual double Progress() const = 0;
};

// Chooses a reader by what the file holds, whatever its name. Throws InputError.
std::unique_ptr<LogReader> OpenLog(const std::filesystem::path& path,
                                   const BagChoices& choices = {});

}  // namespace kelpie
