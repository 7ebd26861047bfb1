// Glass, mirrors, black things, thin legs and limbs, as sensors and the base meet them.

#include <catch2/catch.hpp>

#include "sensors/sim/scene.hpp"
#include "sensors/sim/sim_color_camera.hpp"
#include "sensors/sim/sim_depth_camera.hpp"
#include "sensors/sim/sim_thermal_camera.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/locations.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

using Surface = Prop::Surface;

// The robot faces the east wall from 3 m, where a victim's disc is.
Arena RoomWith(std::vector<Prop> props) {
  return {.plan = test::DrawnPlan(4, 4).grid(),
          .start = {1, 2, 0},
          .victims = {{.patch = {{4, 2, 0.55}, kPi, 0.3}}},
          .props = std::move(props)};
}

// Across the robot's way, 1 m ahead of it.
Prop Pane(Surface surface, double yaw = 0) {
  return {.centre = {2.001, 2, yaw}, .length_m = 0.002, .width_m = 2, .surface = surface};
}

double EchoAt(const Arena& arena, double bearing_deg, double height_m = 0.4) {
  return Scene(arena, {}, arena.props)
      .EchoM(AtHeight(arena.start.position(), height_m),
             AtHeight(Direction(Radians(bearing_deg)), 0), 5.6);
}

TEST_CASE("A laser sees glass only square on, a mirror's image, and nothing of what is black") {
  const double slant = 1 / std::cos(Radians(10));
  CHECK(EchoAt(RoomWith({Pane(Surface::plain)}), 10) == Approx(slant));
  CHECK(EchoAt(RoomWith({Pane(Surface::glass)}), 3) == Approx(1).margin(0.002));
  CHECK(EchoAt(RoomWith({Pane(Surface::glass)}), 10) == Approx(3 * slant));
  CHECK(EchoAt(RoomWith({Pane(Surface::mirror)}), 0) == Approx(1));
  CHECK(EchoAt(RoomWith({Pane(Surface::mirror)}), 10) == Approx(3 * slant));  // The west wall.
  CHECK(std::isinf(EchoAt(RoomWith({Pane(Surface::black)}), 0)));

  const Prop post{
      .shape = Prop::Shape::cylinder, .centre = {2, 1, 0}, .length_m = 0.2, .width_m = 0.2};
  CHECK(EchoAt(RoomWith({Pane(Surface::mirror, Radians(45)), post}), 0) ==
        Approx(1.9).margin(0.003));
}

TEST_CASE("A ray passes over and under a prop, and meets its top") {
  const Arena arena = RoomWith(
      {{.centre = {2, 2, 0.3}, .length_m = 1, .width_m = 1, .bottom_m = 0.5, .top_m = 0.6}});
  CHECK(EchoAt(arena, 0, 0.49) == Approx(3));
  CHECK(EchoAt(arena, 0, 0.51) == Approx(1 - 0.5 / std::cos(0.3)));
  CHECK(EchoAt(arena, 0, 0.61) == Approx(3));
  CHECK(Scene(arena, {}, arena.props).EchoM({2, 2, 1}, {0, 0, -1}, 5) == Approx(0.4));
}

double ThermalCentreC(const std::shared_ptr<World>& world) {
  const ThermalImage image = SimThermalCamera(world, {.noise_c = 0}).Poll(1).value();
  return image.centikelvin[60 * 160 + 80] / 100.0 - 273.2;
}

TEST_CASE("Each camera makes its own of a prop in front of a victim") {
  const auto behind = [](std::vector<Prop> props) {
    return std::make_shared<World>(RoomWith(std::move(props)), Body{}, 1);
  };
  const auto depth_mm = [&](Surface surface) {
    return SimDepthCamera(behind({Pane(surface)}),
                          {.noise_m = 0, .noise_share = 0, .failure_share = 0})
        .Poll(1)
        .value()
        .millimetres[30 * 80 + 50];
  };
  CHECK(depth_mm(Surface::plain) == Approx(1000).margin(2));
  CHECK(depth_mm(Surface::glass) == Approx(3000).margin(5));
  CHECK(depth_mm(Surface::black) == kDepthBeyondRange);

  CHECK(ThermalCentreC(behind({})) == Approx(33).margin(0.11));
  CHECK(ThermalCentreC(behind({Pane(Surface::glass)})) == Approx(20).margin(0.11));
  Prop radiator = Pane(Surface::plain);
  radiator.temperature_c = 50;
  CHECK(ThermalCentreC(behind({radiator})) == Approx(50).margin(0.11));
  radiator.centre.x = 2.5;
  CHECK(ThermalCentreC(behind({radiator, Pane(Surface::glass)})) == Approx(20).margin(0.11));

  const auto luma = [&](Surface surface) {
    const ColorImage image = SimColorCamera(behind({Pane(surface)}), {}).Poll(1).value();
    return DecodeJpeg(image.jpeg, Raster::Channels::grey).bytes[120 * 320 + 220];
  };
  CHECK(luma(Surface::black) < 40);
  CHECK(luma(Surface::glass) > 120);
}

// An empty room of 6 x 4 m.
struct PropFolder : test::ScratchDir {
  PropFolder() {
    Write("room.pgm", "P5\n120 80\n255\n" + std::string(9600, '\xFE'));
    Write("room.yaml",
          "image: room.pgm\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\n"
          "occupied_thresh: 0.65\nfree_thresh: 0.196\n");
  }
  Arena Load(const std::string& yaml) const {
    return LoadArena(Write("a.yaml", "floor_plan: room.yaml\nstart: {x: 1, y: 2}\n" + yaml), {});
  }
};

TEST_CASE_METHOD(PropFolder, "Limbs lie below the laser, and to touch one is a contact") {
  const Arena arena = Load("victims: [{posture: sitting, x: 3, y: 2, yaw: 3.14159}]");
  CHECK(EchoAt(arena, 6) == Approx(2.01).margin(0.01));        // The trunk.
  CHECK(EchoAt(arena, 6, 0.1) == Approx(1.106).margin(0.01));  // A foot.
  const Body climber{.climb_m = 0.3};
  CHECK_FALSE(arena.Touches(climber, {1.84, 2, 0}));
  CHECK(arena.Touches(climber, {1.86, 2, 0}));

  const Arena lying = Load("victims: [{posture: lying, x: 3, y: 2, yaw: 3.14159}]");
  CHECK(std::ranges::max(lying.props, {}, &Prop::top_m).top_m < 0.4);
  CHECK(lying.Touches(climber, {3, 0.5, 0}));
}

TEST_CASE_METHOD(PropFolder, "A victim's face shows warmer than their clothes") {
  const std::string posture = GENERATE("sitting", "lying");
  const auto world = std::make_shared<World>(
      Load("victims: [{x: 3, y: 2, yaw: 3.14159, posture: " + posture + "}]"), Body{}, 1);
  const ThermalImage image = SimThermalCamera(world, {.noise_c = 0}).Poll(1).value();
  const auto pixels_near = [&](double celsius) {
    return std::ranges::count_if(image.centikelvin, [&](int centikelvin) {
      return std::abs(centikelvin / 100.0 - 273.2 - celsius) < 0.2;
    });
  };
  CHECK(pixels_near(33) > 80);
  CHECK(pixels_near(24.5) > 2 * pixels_near(33));
}

TEST_CASE_METHOD(PropFolder, "The robot fits under a table, but not through its legs") {
  const Arena arena =
      Load("props: [{kind: table, x: 3, y: 2, length_m: 1, width_m: 1, height_m: 0.75}]");
  CHECK_FALSE(arena.Touches({}, {3, 2, 0}));
  CHECK(arena.Touches({.height_m = 0.73}, {3, 2, 0}));
  CHECK(arena.Touches({}, {2.5, 2.23, 0}));
  CHECK_FALSE(arena.Touches({}, {2.5, 2.21, 0}));
}

TEST_CASE("A turned box touches only where the outlines overlap") {
  const Prop diamond{.centre = {1, 0, kPi / 4}, .length_m = 1, .width_m = 1};
  CHECK(diamond.Overlaps({}, {0.05, 0, 0}));
  CHECK_FALSE(diamond.Overlaps({}, {0.04, 0, 0}));
  CHECK_FALSE(diamond.Overlaps({}, {0.35, 0.65, 0}));  // Inside its bounding box.
}

TEST_CASE_METHOD(PropFolder, "A bad prop or posture is refused with its line and cause") {
  using Catch::Contains;
  const std::string box = "props:\n- {kind: box, y: 2, length_m: 1, width_m: 1, height_m: 1, ";
  CHECK(Load(box + "x: 3, mass_kg: 2}").props.at(0).mass_kg == 2);
  CHECK_THROWS_WITH(Load(box + "x: 3, bottom_m: 1}"),
                    Contains(":4: props[0].bottom_m must be less"));
  CHECK_THROWS_WITH(Load(box + "x: 3, surface: glas}"), Contains(":4: props[0].surface"));
  CHECK_THROWS_WITH(Load(box + "x: 3, bottom_m: 0.5, mass_kg: 1}"),
                    Contains("stands on the ground"));
  CHECK_THROWS_WITH(Load(box + "x: 3, diameter_m: 1}"), Contains("diameter_m"));
  CHECK_THROWS_WITH(Load(box + "x: 1.5}"), Contains(":2: start puts the robot in a prop"));
  CHECK_THROWS_WITH(Load("victims: [{posture: lying, x: 3, y: 2, z: 0.6, yaw: 0}]"),
                    Contains(":3: victims[0].z must be from 0.02 to 0.22"));
  CHECK_THROWS_WITH(Load("victims: [{posture: sitting, x: 2, y: 2, yaw: 3.14}]"),
                    Contains("puts the robot on a victim"));
}

TEST_CASE("In the built-in clutter a robot can stand and turn in view of each victim") {
  const Arena arena = LoadArena(test::SourceDir() / "etc/arenas/clutter.yaml", {});
  const Scene scene(arena, {}, arena.props);
  REQUIRE(arena.victims.size() == 3);
  for (const WarmDisc& victim : arena.victims) {
    const Vec2 place = victim.patch.centre.xy() + 1.5 * Direction(victim.patch.yaw);
    CHECK_FALSE(arena.Touches({.length_m = 0.8, .width_m = 0.8}, {place.x, place.y, 0}));
    const Vec3 eye = AtHeight(place, 0.55);
    CHECK_FALSE(scene.Hides(eye, victim.patch.centre - eye, 0.98, Scene::Band::thermal));
  }
}

}  // namespace
}  // namespace kelpie
