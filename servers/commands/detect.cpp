#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "servers/cli/configuration_arguments.hpp"
#include "servers/commands/commands.hpp"
#include "servers/detect/file_detector.hpp"

namespace kelpie {
namespace {

struct DetectArguments {
  std::vector<std::string> files;
  FileDetector::Choices choices;
  ConfigurationArguments configuration;
};

// One bad file does not cost the results of the others.
void RunDetect(const DetectArguments& arguments) {
  if (arguments.choices.thermal_width < 0) {
    throw InputError("--thermal-width", "must not be negative");
  }
  FileDetector detector(arguments.configuration.Load(), arguments.choices);
  int failures = 0;
  for (const std::string& file : arguments.files) {
    try {
      detector.Run(file, [](const std::string& json) { fmt::print("{}\n", json); });
    } catch (const InputError& error) {
      if (arguments.files.size() == 1) throw;
      LogWarning(error.what());
      ++failures;
    }
  }
  if (failures > 0) {
    throw InputError(
        fmt::format("{} of {} files could not be read", failures, arguments.files.size()));
  }
}

}  // namespace

void AddDetectCommand(Command program) {
  Command command = program.Subcommand(
      "detect", "Run the robot's detectors on pictures, thermal frames or videos",
      "kelpie detect door.jpg frames.csv\n  kelpie detect corridor.mp4");
  const auto arguments = std::make_shared<DetectArguments>();
  command.Required("FILE", arguments->files,
                   "JPEG, PNG or PGM; a table of °C; or, where ffmpeg is installed, a video");
  command.Flag("--sequence", arguments->choices.sequence,
               "The pictures follow each other from a camera at rest: find what moves");
  command.Optional("--thermal-width", arguments->choices.thermal_width,
                   "Pixels in one line of a thermal frame; 0 goes by the sizes of known sensors");
  arguments->configuration.Declare(command);
  command.OnRun([arguments] { RunDetect(*arguments); });
}

}  // namespace kelpie
