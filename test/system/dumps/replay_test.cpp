#include <csignal>

#include <catch2/catch.hpp>

#include "buffers/link/buffer_client.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "schemas/support/random.hpp"
#include "servers/replay/marks.hpp"
#include "servers/replay/replay_controls.hpp"
#include "servers/robot/mission_download.hpp"
#include "test/system/dumps/recorded_mission.hpp"

namespace kelpie::test {
namespace {

using Catch::Contains;

auto StateOf(Player& player) {
  std::map<std::string, std::tuple<std::uint64_t, double, Bytes>> state;
  for (const Buffer* buffer : player.store().All()) {
    if (const AnySample held = buffer->Latest()) {
      state[buffer->name()] = {held.sequence, held.stamp_s,
                               buffer->type().serialize(held.value.get())};
    }
  }
  return state;
}

TEST_CASE("A seek in either direction gives the state of playing from the start") {
  const RecordedMission mission(12);
  Dump dump(mission.dump());
  Player playing(dump);
  Player seeking(dump);
  Random random(1, "seeks");
  for (const double time_s : {0.0, 0.05, 0.5, 2.999, 3.0, 3.1, 7.4321, 12.0}) {
    INFO("at " << time_s);
    playing.PlayTo(time_s);
    seeking.Seek(random.Uniform(0, 12));
    seeking.PlayTo(seeking.position_s() + 0.3);
    seeking.Seek(time_s);
    CHECK((StateOf(seeking) == StateOf(playing)));
    CHECK(StateOf(seeking).contains("map") == (time_s >= 0.5));
  }
  CHECK(StateOf(seeking).size() == dump.Buffers().size());
}

TEST_CASE("The replay's controls pause, step by one decision, change speed and stop at the end") {
  const RecordedMission mission(6);
  Dump dump(mission.dump());
  Player player(dump);
  ReplayControls controls(player, dump, 2);
  BufferStore& store = player.store();
  std::uint64_t serial = 0;
  const auto order = [&](ReplayOrder given, double value = 0) {
    store.Write(topics::kReplayCommand, {.serial = ++serial, .order = given, .value = value});
    controls.Cycle(0.01);
    return FindAnswer(*store.Latest(topics::kReplayAnswers), serial)->progress;
  };

  controls.Cycle(0.5);
  CHECK(player.position_s() == Approx(1));
  order(ReplayOrder::pause);
  controls.Cycle(0.5);
  CHECK(player.position_s() == Approx(1));

  const std::uint64_t decision = store.Latest(topics::kDecision).sequence;
  order(ReplayOrder::step_forward);
  store.Write(topics::kReplayCommand, {.serial = serial, .order = ReplayOrder::step_forward});
  controls.Cycle(0.01);  // A restated command runs once.
  CHECK(store.Latest(topics::kDecision).sequence == decision + 1);
  order(ReplayOrder::step_back);
  order(ReplayOrder::step_back);
  CHECK(store.Latest(topics::kDecision).sequence == decision - 1);

  CHECK(order(ReplayOrder::set_speed, -1) == Progress::error);
  CHECK(order(ReplayOrder::seek, NAN) == Progress::error);
  CHECK(order(ReplayOrder::set_speed, 100) == Progress::done);
  order(ReplayOrder::play);
  controls.Cycle(1);
  CHECK(store.Latest(topics::kReplayStatus)->position_s == dump.end_s());
  CHECK_FALSE(store.Latest(topics::kReplayStatus)->playing);
}

TEST_CASE("The marks of a replay are its behaviour switches and its victims") {
  const RecordedMission mission(8);
  Dump dump(mission.dump());
  std::map<MarkKind, std::vector<ReplayMark>> marks;
  for (const ReplayMark& mark : FindMarks(dump).marks) marks[mark.kind].push_back(mark);

  REQUIRE_FALSE(marks[MarkKind::behavior].empty());
  for (const ReplayMark& mark : marks[MarkKind::behavior]) {
    CHECK(dump.ValueAt(topics::kDecision, mark.time_s)->behavior == mark.text);
    const Sample<Decision> before = dump.ValueAt(topics::kDecision, mark.time_s - 0.01);
    CHECK((before ? before->behavior : "") != mark.text);
  }
  CHECK(std::ranges::any_of(marks[MarkKind::victim], [](const ReplayMark& mark) {
    return mark.text.ends_with(" confirmed") && mark.time_s == Approx(3).margin(0.15);
  }));
}

TEST_CASE("Clients read a replay as they read the robot, and can command only the player") {
  const RecordedMission mission(6);
  Dump dump(mission.dump());
  ServingKelpie replay({"replay", mission.dump(), "--speed", "0", "--from", "5"});
  CHECK(replay.Get("pose")["x"] == Approx(dump.ValueAt(topics::kPose, 5)->x));
  CHECK(replay.Get("status")["mode"] == "autonomous");
  CHECK(replay.Get("annotations")["notes"][0]["text"] == "gas smell");

  const Outcome refused = replay.Run({"send", "goto", "1", "1"});
  CHECK(refused.status == 1);
  CHECK_THAT(refused.err, Contains("takes no commands"));

  BufferClient client({.endpoint = replay.endpoint()});
  client.AwaitConnection(30);
  CHECK(Eventually([&] {
    client.Write(topics::kReplayCommand, {.serial = 1, .order = ReplayOrder::seek, .value = 2});
    client.Poll(0.05);
    return replay.Get("replay_status")["position_s"] == 2;
  }));
  CHECK(replay.Get("annotations")["notes"].empty());
  CHECK(replay.Get("pose")["stamp_s"] == Approx(2).margin(0.05));

  std::vector<WireValue> replies;
  REQUIRE(Eventually([&] {
    client.Poll(0.05);
    return client.IsUp();
  }));
  client.Request(kMissionFilesService);
  REQUIRE(Eventually([&] { return !(replies = client.Poll(0.05).replies).empty(); }));
  CHECK(AsText(replies[0].bytes.view).find("victims.csv") != std::string_view::npos);

  replay.Signal(SIGINT);
  CHECK(replay.Wait().status == 0);
}

}  // namespace
}  // namespace kelpie::test
