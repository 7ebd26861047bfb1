// The threaded robot, commanded from other processes over ZeroMQ.

#include <csignal>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "buffers/dump/dump.hpp"
#include "buffers/link/buffer_server.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/operator.hpp"
#include "test/support/relay.hpp"
#include "test/support/running_robot.hpp"

namespace kelpie {
namespace {

using test::Eventually;
using test::RunningRobot;

nlohmann::json BufferValue(const RunningRobot& robot, const std::string& name) {
  const test::Outcome got = robot.Run({"buffers", "get", name});
  INFO(got.err);
  REQUIRE(got.status == 0);
  return nlohmann::json::parse(got.out).at("value");
}

struct CommandedAroundStop {
  Twist before;
  std::vector<Twist> after;
};

// A dump has every write in order, so it shows single drive cycles.
CommandedAroundStop ReadAroundStop(const std::filesystem::path& mission) {
  Dump dump(mission);
  Dump::Stream writes = dump.Read({topics::kOperatorCommand.name, topics::kBaseCommand.name});
  CommandedAroundStop commanded;
  bool stopped = false;
  while (const std::optional<RecordedWrite> write = writes.Next()) {
    if (const auto order = write->As<OperatorCommand>()) {
      stopped = stopped || order->order == Order::stop;
    } else if (stopped) {
      commanded.after.push_back(write->As<BaseCommand>()->twist);
    } else {
      commanded.before = write->As<BaseCommand>()->twist;
    }
  }
  return commanded;
}

TEST_CASE("A question whose answer is lost with the connection is asked again") {
  const SteadyClock clock;
  BufferStore store(clock);
  store.Write(topics::kStatus, {.reason = "still here"});
  std::atomic<test::Relay*> to_break = nullptr;
  const Service catalogue = [&](const std::string& argument) {
    if (test::Relay* relay = to_break.exchange(nullptr)) relay->StrandConnections();
    return StandardServices(store).at("catalogue")(argument);
  };
  const BufferServer server(
      store, {.endpoint = "tcp://127.0.0.1:*", .services = {{"catalogue", catalogue}}});
  test::Relay relay(server.endpoint());
  to_break = &relay;
  const test::Outcome listed = test::RunKelpie({"buffers", "list", "--connect", relay.endpoint()});
  CHECK(to_break == nullptr);
  CHECK(listed.status == 0);
  CHECK_THAT(listed.out, Catch::Contains("still here"));
}

TEST_CASE("The robot drives once autonomy is on, and commands zero in the cycle after a stop") {
  const test::ScratchDir folder;
  RunningRobot robot({"--out", folder / "mission"});
  REQUIRE(Eventually([&] { return BufferValue(robot, "status")["mode"] == "idle"; }));

  REQUIRE(robot.Run({"send", "autonomy", "on"}).status == 0);
  REQUIRE(Eventually([&] { return BufferValue(robot, "status")["speed_mps"] > 0.2; }, 120));
  CHECK(BufferValue(robot, "status")["mode"] == "autonomous");

  REQUIRE(robot.Run({"send", "stop"}).status == 0);
  CHECK(BufferValue(robot, "status")["mode"] == "stopped");
  const test::Outcome refused = robot.Run({"send", "autonomy", "on"});
  CHECK(refused.status == 1);
  CHECK_THAT(refused.err, Catch::Contains("release it first"));
  CHECK(Eventually([&] { return BufferValue(robot, "status")["speed_mps"] == 0; }));

  robot.process().Signal(SIGTERM);
  REQUIRE(robot.process().Wait().status == 0);
  CHECK(exists(folder / "mission/map.pgm"));
  const CommandedAroundStop commanded = ReadAroundStop(folder / "mission");
  CHECK(commanded.before != Twist{});
  REQUIRE(commanded.after.size() > 1);
  // The first may be from a cycle that had read its orders before the stop came.
  CHECK(std::all_of(commanded.after.begin() + 1, commanded.after.end(),
                    [](const Twist& twist) { return twist == Twist{}; }));
}

TEST_CASE("A mapper moves to a second process by configuration alone") {
  const test::ScratchDir folder;
  const std::string file = folder.Write("robot.yaml", "mappers: {main: {process: mapping}}\n");
  const RunningRobot robot({"--config", file});
  REQUIRE(Eventually([&] { return BufferValue(robot, "pose").is_object(); }));
  REQUIRE(robot.Run({"send", "autonomy", "on"}).status == 0);
  CHECK(BufferValue(robot, "pose")["fix_stamp_s"] <= 0);

  const test::Process mapper(
      test::Kelpie({"process", "mapping", "--config", file, "--connect", robot.endpoint()}));
  CHECK(Eventually(
      [&] {
        const nlohmann::json pose = BufferValue(robot, "pose");
        return pose["fix_stamp_s"] > 0 && Length(Vec2{pose["x"], pose["y"]}) > 0.3;
      },
      120));
  CHECK(BufferValue(robot, "map")["frame"]["width"] > 0);
}

}  // namespace
}  // namespace kelpie
