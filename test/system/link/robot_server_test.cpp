// The threaded robot, commanded from other processes over ZeroMQ.

#include <csignal>
#include <set>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "buffers/dump/dump.hpp"
#include "buffers/link/buffer_server.hpp"
#include "buffers/link/commander.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/maps.hpp"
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

TEST_CASE("A file-size limit kills no robot, and at its end the victims are printed and saved") {
  const test::ScratchDir folder;
  std::filesystem::create_directory(folder / "spare");
  std::vector<std::string> words{"env", "TMPDIR=" + (folder / "spare").string(), "prlimit",
                                 "--fsize=60000"};
  std::ranges::copy(
      test::Kelpie({"robot", "--listen", "tcp://127.0.0.1:*", "--out", folder / "mission"}),
      std::back_inserter(words));
  test::Process robot(words);
  BufferClient client({.endpoint = test::AwaitLine(robot, "Listening on ")});
  Commander commander(client);
  client.AwaitConnection(30);
  client.Subscribe({.buffer = "map"});
  const auto is_map = [](const WireValue& value) { return MessageIn<Grid>(value) != nullptr; };
  REQUIRE(Eventually([&] { return std::ranges::any_of(client.Poll(0.05).values, is_map); }));
  REQUIRE(Eventually([&] {
    client.Poll(0.05);
    return robot.Err().find("File too large") != std::string::npos;
  }));
  commander.Send(topics::kAnnotationCommand,
                 {.kind = AnnotationKind::mark_victim, .points = {{2, -1}}});
  REQUIRE(Eventually([&] { return !commander.Update(client.Poll(0.05)).empty(); }));

  // However small they are, the files cannot go where a folder has the name of one.
  std::filesystem::create_directory(folder / "mission" / "map.pgm");
  robot.Signal(SIGPIPE);
  robot.Signal(SIGINT);
  const test::Outcome outcome = robot.Wait();
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("confirmed: x 2.00 m (ahead of the start), y -1.00 m"));
  const std::filesystem::directory_iterator spare(folder / "spare");
  REQUIRE(spare != std::filesystem::directory_iterator());
  CHECK_THAT(outcome.err, Catch::Contains(spare->path()));
  CHECK_THAT(test::Contents(spare->path() / "victims.csv"),
             Catch::Contains("confirmed,2.000,-1.000"));
}

TEST_CASE("The drive cycle and the base's thread run in real time, where that is allowed") {
  const bool is_allowed = test::Process({"chrt", "--fifo", "20", "true"}).Wait().status == 0;
  const test::ScratchDir folder;
  RunningRobot robot({"--out", folder / "mission"});
  const std::set<std::string> wanted{"base", "dead_reckoning", "drive"};
  CHECK(Eventually([&] {
    if (!is_allowed) return robot.process().Err().find("ordinary priority") != std::string::npos;
    std::set<std::string> names;
    const nlohmann::json health = BufferValue(robot, "health");
    for (const nlohmann::json& module : health["modules"]) {
      if (module["real_time"] == true) names.insert(module["name"].get<std::string>());
    }
    return names == wanted;
  }));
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
