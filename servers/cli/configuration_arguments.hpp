#pragma once

#include "servers/cli/command_line.hpp"
#include "servers/robot/configuration.hpp"
#include "servers/robot/option_catalogue.hpp"

namespace kelpie {

// The arguments --config and --set, for every command to which options apply.
struct ConfigurationArguments {
  std::filesystem::path file;
  std::vector<std::string> assignments;

  void Declare(Command command) {
    command.Optional("--config", file, "A YAML file of options, laid over the default robot's");
    command.Optional("--set", assignments, "One option, as dotted.key=value; may be repeated");
    command.Suggest(DefaultOptionKeys);
  }

  Configuration Load() const { return LoadConfiguration(file, assignments); }
  Configuration LoadOver(const std::string& yaml, const std::string& source) const {
    return LoadConfigurationOver(yaml, source, file, assignments);
  }
};

}  // namespace kelpie
