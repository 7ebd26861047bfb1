#include <catch2/catch.hpp>

#include "mapping/background_job.hpp"
#include "mapping/grid/vector_kernels.hpp"
#include "mapping/slam/place_matcher.hpp"
#include "mapping/slam/pose_graph.hpp"
#include "mapping/slam/slam.hpp"
#include "mapping/victims/findings_module.hpp"
#include "test/support/mapping_rig.hpp"

namespace kelpie {
namespace {

// A corridor round a block, 40 m long, furnished near the start and bare elsewhere.
test::WallWorld RingCorridor() {
  test::WallWorld ring;
  ring.Box({-3, -1}, {14, 6}).Box({-1, 1}, {12, 4});
  ring.Post({-2.7, 0.5}, 0.4).Post({-0.5, -0.8}, 0.3).Post({1, 0.8}, 0.3).Post({2.8, -0.7}, 0.4);
  return ring.Post({4, 0.8}, 0.3).Post({5.5, -0.8}, 0.3);
}

// The tracks slip by a metre where the laser sees nothing that could tell.
void DriveRingWithSlip(test::MappingRig<Slam>& rig) {
  rig.robot.range_max_m = 3;
  rig.Visit({{13, 0}, {13, 5}, {8, 5}});
  rig.robot.distance_scale = 1.22;
  rig.Visit({{3, 5}});
  rig.robot.distance_scale = 1.02;
  rig.Visit({{-2, 5}, {-2, 4.5}});
}

void CloseRing(test::MappingRig<Slam>& rig) {
  rig.Visit({{-2, 0}, {13, 0}});
  rig.Wait(4);
}

TEST_CASE("A 40 m loop closes, and victims, notes, goals and the trail move with it") {
  test::MappingRig<Slam> rig(RingCorridor());
  rig.modules.Add<FindingsModule>({.name = "findings"}, VictimOptions{});
  DriveRingWithSlip(rig);
  REQUIRE(rig.ErrorM() > 0.8);

  const Vec2 truly = rig.robot.pose().position();
  const Vec2 believed = rig.Believed().position();
  rig.store.Write(topics::kAnnotationCommand,
                  {.serial = 1, .kind = AnnotationKind::mark_victim, .points = {believed}});
  rig.store.Write(topics::kAnnotationCommand,
                  {.serial = 2, .kind = AnnotationKind::add_note, .points = {believed}});
  const Anchor goal(*rig.store.Latest(topics::kCorrections), rig.robot.now_s(), believed);

  Pose before = *rig.store.Latest(topics::kPose);
  double longest_local_step_m = 0;
  double longest_map_step_m = 0;
  rig.after_tick = [&] {
    const Pose now = *rig.store.Latest(topics::kPose);
    longest_local_step_m =
        std::max(longest_local_step_m, Distance(now.local.position(), before.local.position()));
    longest_map_step_m = std::max(longest_map_step_m, Length({now.x - before.x, now.y - before.y}));
    before = now;
  };
  CloseRing(rig);

  CHECK(rig.ErrorM() < 0.1);
  CHECK(test::CountOccupied(rig.Map(), {0.75, 0.55}, {1.25, 0.9}) > 0);  // A post, seen twice.
  CHECK(test::CountOccupied(rig.Map(), {-0.3, 0.55}, {0.7, 0.9}) == 0);
  CHECK(longest_map_step_m > 0.7);
  CHECK(longest_local_step_m < 0.1);  // It drives 5 cm in a tick.
  // Nothing tells in which bare stretch the tracks slipped, so some of the error remains.
  CHECK(Distance(rig.store.Latest(topics::kVictims)->victims.at(0).position.xy(), truly) < 0.3);
  CHECK(Distance(rig.store.Latest(topics::kAnnotations)->notes.at(0).position, truly) < 0.3);
  CHECK(Distance(goal.InMap(*rig.store.Latest(topics::kCorrections)), truly) < 0.3);
  const std::vector<Vec2> trail = rig.store.Latest(topics::kTrail)->points;
  CHECK(std::ranges::min(trail, {}, &Vec2::x).x == Approx(-2).margin(0.3));
}

TEST_CASE("That loop stays open where close_loops is off") {
  test::MappingRig<Slam> rig(RingCorridor(), {.close_loops = false});
  DriveRingWithSlip(rig);
  CloseRing(rig);
  CHECK(rig.ErrorM() > 0.8);
}

TEST_CASE("SLAM gives the same bytes again, with vector instructions or without") {
  const auto map_ring = [](bool portable) {
    UsePortableKernels(portable);
    test::MappingRig<Slam> rig(RingCorridor());
    DriveRingWithSlip(rig);
    CloseRing(rig);
    rig.Finish();
    return std::pair(rig.Map().cells, rig.Believed());
  };
  const auto portable = map_ring(true);
  CHECK((map_ring(false) == portable));
}

// Rooms of 4 m along a corridor, alike in every detail.
test::WallWorld TwinRooms(int count) {
  test::WallWorld world;
  for (int room = 0; room < count; ++room) {
    const double x = 4.1 * room;
    world.Line({x - 2, 1}, {x - 0.5, 1}).Line({x + 0.5, 1}, {x + 2.1, 1});
    world.Line({x - 2, 1}, {x - 2, 5}).Line({x - 2, 5}, {x + 2, 5}).Line({x + 2, 5}, {x + 2, 1});
    world.Post({x + 1.2, 4}, 0.6).Post({x - 1.4, 2.5}, 0.3);
  }
  return world;
}

TEST_CASE("Two identical rooms side by side stay apart") {
  test::MappingRig<Slam> rig(TwinRooms(2).Line({-20, -1}, {20, -1}));
  rig.robot.distance_scale = 1.1;
  for (const double x : {0.0, 4.1, 0.0}) {
    rig.Visit({{x, 0}, {x, 3.5}, {x - 0.8, 4}, {x + 1, 2.2}, {x, 2}, {x, 0}});
    CHECK(rig.ErrorM() < 0.05);
  }
  rig.Finish();
  CHECK(rig.WallsTrue() > 0.99);
}

// Both faces of every wall.
std::vector<Surfel> SurfelsOf(const test::WallWorld& world) {
  std::vector<Surfel> surfels;
  for (const auto& [from, to] : world.walls) {
    const int count = static_cast<int>(Distance(from, to) / 0.1) + 1;
    const Vec2 normal = Direction(Bearing(to - from) + kPi / 2);
    for (int i = 0; i < count; ++i) {
      const Vec2 place = from + (i + 0.5) / count * (to - from);
      surfels.insert(surfels.end(), {{place, normal, 10}, {place, -1 * normal, 10}});
    }
  }
  return surfels;
}

TEST_CASE("A place is recognised only where it has no twin in the window") {
  const Pose2 truly{0.2, 3, 0.3};
  SurfelMap seen(SurfelPyramid::kFineM);
  seen.Add(SurfelsOf(TwinRooms(1)), Inverse(truly));
  const auto recognise_among = [&](int rooms) {
    SurfelPyramid known;
    known.Add(SurfelsOf(TwinRooms(rooms)), {0, -3, 0});
    return RecognisePlace(known, Probes::Of(seen.surfels()), {{2, 1, 0}, 5, 0.5});
  };
  const std::optional<Match> alone = recognise_among(1);
  CHECK(Displacement(Between(alone.value_or(Match{}).pose, {0.2, 0, 0.3})) < 0.03);
  CHECK_FALSE(recognise_among(2).has_value());
}

// Forty steps of a metre round a square, each measured 1 % long on the first side.
PoseGraph SquareWalk() {
  PoseGraph graph;
  graph.AddNode({});
  for (int node = 1; node <= 40; ++node) {
    const Pose2 step{node <= 10 ? 1.01 : 1, 0, node % 10 == 0 ? kPi / 2 : 0};
    graph.AddNode(graph.pose(node - 1) * step);
    graph.AddEdge({node - 1, node, step, InformationOf(0.02, 0.002), false});
  }
  return graph;
}

TEST_CASE("The pose graph takes a closure that drift explains, and refuses one that it cannot") {
  PoseGraph graph = SquareWalk();
  const Pose2 open = graph.pose(40);
  REQUIRE(open.x == Approx(0.1));
  CHECK_FALSE(graph.TryClosing({0, 40, {4, 0, 0}, InformationOf(0.02, 0.002)}));
  CHECK(graph.pose(40) == open);
  CHECK_FALSE(graph.Joined(0, 40));
  CHECK(graph.TryClosing({0, 40, {}, InformationOf(0.02, 0.002)}));
  CHECK(Length(graph.pose(40).position()) < 0.005);
  CHECK(graph.pose(0) == Pose2{});
}

TEST_CASE("A false edge that got into the pose graph hardly bends it") {
  PoseGraph graph = SquareWalk();
  REQUIRE(graph.TryClosing({0, 40, {}, InformationOf(0.02, 0.002)}));
  const Pose2 before = graph.pose(20);
  graph.AddEdge({0, 20, {6, 10, kPi}, InformationOf(0.02, 0.002)});
  graph.Optimise();
  CHECK(Distance(graph.pose(20).position(), before.position()) < 0.05);
}

TEST_CASE("A job in real time is never waited for, and in stepped time ends on the dot") {
  std::promise<int> answer;
  BackgroundJob<int> live(Pace::real_time, 2);
  live.Start(0, [coming = answer.get_future()]() mutable { return coming.get(); });
  CHECK_FALSE(live.Poll(100).has_value());
  answer.set_value(7);
  CHECK(live.Wait() == 7);

  BackgroundJob<int> stepped(Pace::stepped, 2);
  stepped.Start(10, [] { return 8; });
  CHECK_FALSE(stepped.Poll(11.9).has_value());
  CHECK(stepped.Poll(12) == 8);
}

}  // namespace
}  // namespace kelpie
