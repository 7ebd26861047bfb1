#include "servers/robot/configuration.hpp"

#include "schemas/options/settings.hpp"
#include "servers/robot/built_in_files.hpp"
#include "servers/robot/controller.hpp"

namespace kelpie {
namespace {

Configuration Declare(Options root) {
  Configuration configuration;
  Options robot = root.Section("robot");
  robot.Text("name", configuration.robot_name, "What the station and the reports call it");
  configuration.body.Declare(robot);

  std::vector<std::string> kinds;
  configuration.devices = ConfigureParts(root.Section("devices"), DeviceKinds(), &kinds);
  configuration.is_simulated = std::ranges::any_of(kinds, IsSimulatedKind);
  configuration.detectors = ConfigureParts(root.Section("detectors"), DetectorKinds());
  configuration.mappers = ConfigureParts(root.Section("mappers"), MapperKinds());

  const auto controller = std::make_shared<ControllerOptions>();
  controller->Declare(root, configuration.body);
  configuration.controller = controller;
  configuration.link.Declare(root.Section("link"));
  configuration.league.Declare(root.Section("league"));
  configuration.joystick.Declare(root.Section("joystick"));
  configuration.simulator.Declare(root.Section("simulator"));
  return configuration;
}

}  // namespace

Configuration LoadConfiguration(const std::filesystem::path& file,
                                const std::vector<std::string>& assignments) {
  const std::string default_robot(FindEmbedded(BuiltInFiles(), "robots/default.yaml").value());
  return LoadConfigurationOver(default_robot, "the default robot", file, assignments);
}

Configuration LoadConfigurationOver(const std::string& yaml, const std::string& source,
                                    const std::filesystem::path& file,
                                    const std::vector<std::string>& assignments) {
  Settings settings = Settings::Parse(yaml, source);
  if (!file.empty()) settings.Overlay(Settings::Load(file));
  for (const std::string& assignment : assignments) settings.Set(assignment);

  Configuration configuration = Declare(settings.root());
  settings.RejectUnknownKeys();
  configuration.yaml = settings.ToYamlWithMeanings();
  return configuration;
}

}  // namespace kelpie
