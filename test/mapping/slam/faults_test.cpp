// What goes wrong in the field, and what the default mapper makes of it.

#include <catch2/catch.hpp>

#include "mapping/slam/motion_model.hpp"
#include "mapping/slam/slam.hpp"
#include "test/support/mapping_rig.hpp"
#include "test/support/ring_scan.hpp"

namespace kelpie {
namespace {

using test::CountOccupied;
using test::FurnishedRoom;
using test::Readings;
using test::WallWorld;
using SlamRig = test::MappingRig<Slam>;

void Tour(SlamRig& rig) {
  rig.Wait(0.5);
  rig.Visit({{3, 0}, {1, 2}, {-1.5, -1}, {0, 0}});
  rig.Wait(1.5);
}

void CheckRoomIsSound(SlamRig& rig) {
  CHECK(rig.ErrorM() < 0.03);
  CHECK(std::abs(WrapAngle(rig.Believed().yaw - rig.robot.pose().yaw)) < Radians(0.5));
  CHECK(rig.WallsTrue() > 0.97);
  // 7 m of wall is 140 cells long: there it is, and less than two and a half cells thick.
  const int wall = CountOccupied(rig.Map(), {-2.5, -3}, {4.5, -2});
  CHECK(wall >= 140);
  CHECK(wall < 350);
}

TEST_CASE("SLAM counts stamps that repeat or step back, and the map is sound") {
  SlamRig rig(FurnishedRoom());
  int tick = 0;
  rig.tamper = [&](Readings& readings) {
    ++tick;
    if (tick == 20 || tick == 85) readings.scan.stamp_s -= 0.11;
    if (tick == 40 || tick == 130) readings.scan.stamp_s -= 0.9;
    if (tick == 50) readings.scan.stamp_s = rig.store.Latest(topics::kScan)->stamp_s;
  };
  Tour(rig);
  CHECK(rig.Status().stamps_out_of_order == 5);
  CheckRoomIsSound(rig);
}

TEST_CASE("SLAM carries on when the clock of both sensors is set back an hour") {
  SlamRig rig(FurnishedRoom());
  rig.tamper = [&](Readings& readings) {
    const double offset_s = rig.robot.now_s() < 4 ? 3600 : 0;
    readings.scan.stamp_s += offset_s;
    for (Odometry& odometry : readings.odometry) odometry.stamp_s += offset_s;
  };
  Tour(rig);
  CHECK(rig.Status().stamps_out_of_order == 1);
  CheckRoomIsSound(rig);
}

TEST_CASE("SLAM pairs scans by stamp with odometry that comes 80 ms late") {
  SlamRig prompt(FurnishedRoom());
  SlamRig late(FurnishedRoom());
  late.odometry_delay_s = 0.08;
  for (SlamRig* rig : {&prompt, &late}) {
    Tour(*rig);
    rig->Finish();
  }
  CHECK(late.Status().scans_without_odometry == 0);
  CHECK((late.Map().cells == prompt.Map().cells));
  CheckRoomIsSound(late);
}

TEST_CASE("SLAM maps from the scans alone without odometry, and says so") {
  const double silent_from_s = GENERATE(0.0, 5.0);
  SlamRig rig(FurnishedRoom());
  rig.tamper = [&](Readings& readings) {
    if (rig.robot.now_s() > silent_from_s) readings.odometry.clear();
  };
  Tour(rig);
  const MapperStatus status = rig.Status();
  CHECK(status.scans - status.scans_without_odometry == Approx(10 * silent_from_s).margin(1));
  CheckRoomIsSound(rig);
}

TEST_CASE("SLAM survives odometry that lies") {
  SlamRig rig(FurnishedRoom());
  const auto jump_by = [&](Pose2 jump) {
    rig.tamper = [&rig, jump](Readings& readings) {
      if (rig.robot.now_s() < 4) return;
      for (Odometry& odometry : readings.odometry) odometry.pose = jump * odometry.pose;
    };
  };
  SECTION("by a metre") { jump_by({0, 1, 0}); }
  SECTION("by 80 degrees") { jump_by(Pose2{2, 0, Radians(80)} * Pose2{-2, 0, 0}); }
  SECTION("by starting afresh far away") { jump_by({500, -300, 2}); }
  SECTION("by counting forward as backward") { rig.robot.distance_scale = -1; }
  SECTION("by spinning the tracks") { rig.robot.distance_scale = 2.5; }
  SECTION("by counting nothing") { rig.robot.distance_scale = rig.robot.turn_scale = 0; }
  Tour(rig);
  CheckRoomIsSound(rig);
}

TEST_CASE("SLAM draws single walls while turning on the spot at 120 degrees a second") {
  const bool has_odometry = GENERATE(true, false);
  CAPTURE(has_odometry);
  SlamRig rig(FurnishedRoom());
  rig.tamper = [&](Readings& readings) {
    if (!has_odometry) readings.odometry.clear();
  };
  rig.Wait(0.5);
  rig.Drive({0, Radians(120)}, 6);
  rig.Drive({0, Radians(-120)}, 4);
  rig.Wait(1.5);
  CheckRoomIsSound(rig);
}

TEST_CASE("SLAM does not draw a scan that matches poorly") {
  SlamRig rig(FurnishedRoom());
  rig.Wait(1);
  rig.tamper = [](Readings& readings) { std::ranges::fill(readings.scan.ranges_m, 1.0F); };
  rig.Wait(0.4);
  rig.Finish();
  CHECK(rig.Status().poor_matches == 4);
  CHECK(CountOccupied(rig.Map(), {-1.2, -1.2}, {1.2, 1.2}) == 0);
  CHECK(rig.ErrorM() < 0.02);
}

TEST_CASE("SLAM lets odometry rule along a plain corridor, and the laser across it") {
  SlamRig rig(WallWorld().Box({-50, -1}, {50, 1}));
  rig.robot.distance_scale = 1.03;
  Pose2 veering;  // Odometry claims a curve of 2 degrees a metre.
  rig.tamper = [&](Readings& readings) {
    for (Odometry& odometry : readings.odometry) {
      if (odometry.stamp_s > 0) veering = Advance(veering, {1.03 * 0.5, Radians(1)}, 0.02);
      odometry.pose = veering;
    }
  };
  rig.Drive({0.5, 0}, 40);
  CHECK(rig.Believed().x == Approx(1.03 * 20).margin(0.15));
  CHECK(std::abs(rig.Believed().y) < 0.1);  // Odometry is 7 m to the left by now.
  CHECK(std::abs(rig.Believed().yaw) < Radians(0.5));
}

TEST_CASE("SLAM does not coast along a plain corridor when the base falls silent") {
  SlamRig rig(WallWorld().Box({-50, -1}, {50, 1}));
  rig.Drive({0.5, 0}, 4);
  rig.tamper = [](Readings& readings) { readings.odometry.clear(); };
  rig.Wait(20);
  CHECK(rig.ErrorM() < 0.5);
}

TEST_CASE("SLAM follows odometry across a gap in the scans") {
  WallWorld corridor;
  corridor.Box({-20, -1}, {30, 1}).Post({1, 0.8}, 0.3).Post({2.5, -0.8}, 0.3);
  SlamRig rig(corridor);
  rig.Visit({{1, 0}});
  rig.tamper = [](Readings& readings) { readings.scan.ranges_m.clear(); };
  rig.Visit({{6, 0}});
  rig.tamper = {};
  rig.Visit({{8, 0}});
  CHECK(rig.ErrorM() < 0.2);
}

TEST_CASE("A time without scans is blind only if odometry too broke off") {
  const auto gap_with_odometry_every = [](double period_s) {
    ScanPairing pairing(/*patience_s=*/0);
    MotionModel motion;
    const auto scan_at = [&](double stamp_s) {
      pairing.Add(std::make_shared<const LaserScan>(test::RingScan(stamp_s, 3)), stamp_s);
      return pairing.Next(stamp_s).value();
    };
    pairing.Add(Odometry{}, 0);
    motion.Update(scan_at(0), {}, /*well_fixed=*/true);
    for (int i = 1; i * period_s <= 20; ++i) pairing.Add({.stamp_s = i * period_s}, i * period_s);
    return motion.Predict(scan_at(20)).gap;
  };
  CHECK(gap_with_odometry_every(0.5) == MotionModel::Gap::bridged);
  CHECK(gap_with_odometry_every(10) == MotionModel::Gap::blind);
}

TEST_CASE("Mixed pixels and outliers draw no wall along a shadow, however long the robot stands") {
  WallWorld room;
  room.Box({-2, -3}, {4, 3}).Box({1, 0}, {1.1, 1.5});
  SlamRig rig(room);
  rig.robot.mount = {};
  int tick = 0;
  rig.tamper = [&](Readings& readings) {
    std::vector<float>& ranges_m = readings.scan.ranges_m;
    const auto ahead = ranges_m.begin() + std::ssize(ranges_m) / 2;
    std::fill_n(ahead - 3, 3, 4.0F);  // So that the edge stays put, and no beam by it fails.
    std::fill_n(ahead + 1, 3, 1.0F);
    *ahead = 1.5F + 0.05F * static_cast<float>(++tick % 40);
    ahead[30] += 1;
  };
  rig.Wait(30);
  CHECK(CountOccupied(rig.Map(), {1.3, -0.3}, {3.7, 1}) == 0);
}

TEST_CASE("SLAM follows odometry into a side passage that looks like the way ahead") {
  WallWorld crossing;
  for (const double x : {-1.0, 1.0}) {
    for (const double y : {-1.0, 1.0}) crossing.Box({2 + 0.6 * x, 0.6 * y}, {2 + 20 * x, 20 * y});
  }
  SlamRig rig(crossing);
  rig.Drive({0.5, 0}, 2.2);
  rig.tamper = [](Readings& readings) { readings.scan.ranges_m.clear(); };
  rig.Drive({0.45, 0}, 2);
  rig.Drive({0, Radians(90)}, 1);
  rig.Drive({0.5, 0}, 1);
  rig.Wait(GENERATE(0.0, 10.0));
  rig.tamper = {};
  rig.Drive({0.4, 0}, 5);
  CHECK(rig.ErrorM() < 0.1);
}

TEST_CASE("SLAM uses every scan when the count of beams changes") {
  SlamRig rig(FurnishedRoom());
  int ticks = 0;
  rig.after_tick = [&] { rig.robot.beams = std::array{682, 181, 1081, 361, 90}[++ticks % 5]; };
  Tour(rig);
  rig.Finish();
  CHECK(rig.Status().scans == static_cast<unsigned>(ticks));
  CHECK(rig.Status().poor_matches == 0);
  CheckRoomIsSound(rig);
}

TEST_CASE("SLAM makes the same map however the laser is mounted") {
  SlamRig rig(FurnishedRoom());
  SECTION("backwards") { rig.robot.mount = {.yaw = kPi}; }
  SECTION("off centre") { rig.robot.mount = {.x = 0.25, .y = -0.15}; }
  SECTION("upside down") { rig.robot.mount = {.roll = kPi}; }
  SECTION("all three") { rig.robot.mount = {.x = -0.2, .y = 0.1, .roll = -kPi, .yaw = 2.5}; }
  Tour(rig);
  CheckRoomIsSound(rig);
  CHECK(CountOccupied(rig.Map(), {-1.9, 1.4}, {-1.1, 2.2}) > 15);  // A post, and no mirror image.
  CHECK(CountOccupied(rig.Map(), {-1.9, -2.2}, {-1.1, -1.4}) == 0);
}

TEST_CASE("In a wide hall, no echo clears a bounded distance and error codes clear nothing") {
  SlamRig rig(WallWorld().Box({-30, -30}, {30, 30}));
  const float code = GENERATE(NAN, 0.0F, 0.007F, -1.0F, -INFINITY);
  rig.tamper = [&](Readings& readings) { std::fill_n(readings.scan.ranges_m.begin(), 300, code); };
  rig.Wait(3);
  CHECK(IsFree(rig.CellAt({0, 4.3})));
  CHECK(rig.CellAt({0, 4.7}) == kUnknownCell);
  CHECK(rig.CellAt({0, -0.5}) == kUnknownCell);
  CHECK(CountOccupied(rig.Map(), {-9, -9}, {9, 9}) == 0);
}

TEST_CASE("A doorway clears within three seconds of a person leaving it") {
  WallWorld rooms;
  rooms.Box({-2, -2}, {2.02, 2}).walls.erase(rooms.walls.begin() + 1);
  rooms.Line({2.02, -2}, {2.02, -0.45}).Line({2.02, 0.45}, {2.02, 2});
  SECTION("with a wall behind") { rooms.Line({4, -3}, {4, 3}); }
  SECTION("with nothing in range behind") {}
  SlamRig rig(WallWorld(rooms).Post({2, 0}, 0.4));
  const auto in_doorway = [&] { return CountOccupied(rig.Map(), {1.5, -0.35}, {2.5, 0.35}); };
  rig.Wait(30);
  REQUIRE(in_doorway() >= 8);
  rig.world = rooms;
  rig.Wait(3);
  CHECK(in_doorway() == 0);
  CHECK(rig.ErrorM() < 0.02);
}

TEST_CASE("The live map keeps a thin wall closed and thin, and table legs in") {
  const Vec2 from{0.5, 0.8};
  const Vec2 to{2.6, 1.7};
  const std::array<Vec2, 4> legs{{{-1, -1}, {-1, -1.7}, {0.2, -1}, {0.2, -1.7}}};
  WallWorld room = FurnishedRoom().Line(from, to);
  for (const Vec2 leg : legs) room.Post(leg, 0.04);
  SlamRig rig(room);
  rig.Visit({{3.2, 0}, {3, 2.4}, {-0.3, 1.5}, {-0.3, 0}, {-2, -0.4}, {1, 0}});
  const Grid map = rig.Map();

  const Vec2 across = Direction(Bearing(to - from) + kPi / 2);
  for (int percent = 4; percent <= 96; ++percent) {
    int solid = 0;
    TraceRay(map.frame, from + percent / 100.0 * (to - from) - 0.3 * across, across, 0.6,
             [&](Cell cell, double) {
               solid += IsOccupied(ValueAt(map, cell)) ? 1 : 0;
               return true;
             });
    CAPTURE(percent);
    CHECK(solid >= 1);
    CHECK(solid <= 4);  // A slanting ray enters up to two cells of each row.
  }
  for (const Vec2 leg : legs) {
    CHECK(CountOccupied(map, leg - Vec2{0.08, 0.08}, leg + Vec2{0.08, 0.08}) >= 1);
  }
}

}  // namespace
}  // namespace kelpie
