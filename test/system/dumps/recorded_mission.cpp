#include "test/system/dumps/recorded_mission.hpp"

#include <catch2/catch.hpp>

#include "servers/record/mission_record.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/trial/stepped_robot.hpp"

namespace kelpie::test {
namespace {

std::vector<std::string> Followed(std::vector<std::string> words, const std::string& flag,
                                  const std::string& value) {
  words.insert(words.end(), {flag, value});
  return words;
}

}  // namespace

RecordedMission::RecordedMission(double duration_s) {
  const Configuration configuration = LoadConfiguration();
  SteppedRobot robot(configuration, OpenArena("house", configuration.body), 1);
  MissionRecord record(robot.modules(), configuration, robot.shared_world(),
                       {.folder = folder(), .arena = "house", .mode = Recorder::Mode::stepped});
  robot.Send(Order::autonomy_on);
  robot.RunFor(3);
  robot.store().Write(topics::kAnnotationCommand,
                      {.serial = 1, .kind = AnnotationKind::mark_victim, .points = {{1, 0.5}}});
  robot.store().Write(topics::kAnnotationCommand, {.serial = 2,
                                                   .kind = AnnotationKind::add_note,
                                                   .points = {{0.5, -0.5}},
                                                   .text = "gas smell"});
  robot.RunFor(duration_s - 3);
  robot.Finish();
  record.Finish();
}

ServingKelpie::ServingKelpie(std::vector<std::string> arguments)
    : Process(Kelpie(Followed(std::move(arguments), "--listen", "tcp://127.0.0.1:*"))) {
  const bool listens = Eventually(
      [&] {
        const std::string said = Out() + Err();
        const std::size_t begin = said.find("tcp://");
        const std::size_t end = said.find('\n', begin);
        if (end != std::string::npos) endpoint_ = said.substr(begin, end - begin);
        return !endpoint_.empty();
      },
      120);
  INFO(Err());
  REQUIRE(listens);
}

Outcome ServingKelpie::Run(std::vector<std::string> arguments) const {
  return RunKelpie(Followed(std::move(arguments), "--connect", endpoint_));
}

nlohmann::json ServingKelpie::Get(const std::string& buffer) const {
  nlohmann::json value;
  REQUIRE(Eventually([&] {
    const Outcome got = Run({"buffers", "get", buffer});
    if (got.status == 0) value = nlohmann::json::parse(got.out)["value"];
    return !value.is_null();
  }));
  return value;
}

nlohmann::json DumpInfo(const std::string& dump) {
  const Outcome info = RunKelpie({"dump", "info", dump});
  INFO(info.err);
  REQUIRE(info.status == 0);
  return nlohmann::json::parse(info.out);
}

}  // namespace kelpie::test
