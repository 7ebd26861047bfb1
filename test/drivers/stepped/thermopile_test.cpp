#include <catch2/catch.hpp>

#include "schemas/geometry/camera.hpp"
#include "schemas/messages/findings.hpp"
#include "sensors/cues/warm_regions.hpp"
#include "sensors/drivers/thermopile/thermopile_thread.hpp"
#include "servers/trial/stepped_robot.hpp"
#include "test/drivers/rig/models.hpp"
#include "test/drivers/rig/thermopile_scene.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/locations.hpp"

namespace kelpie {
namespace {

struct ThermopileModel {
  std::function<std::string(int chip)> registers;  // 1 to 9.
  bool is_there = true;
  int revision = 6;
  int range = 120;
  int position = 16;

  double PanDeg() const { return (position - 16) * range / 20.0; }
};

class ModelBus final : public I2cBus {
 public:
  explicit ModelBus(ThermopileModel& model) : model_(model) {}

  std::string Read(int chip, std::uint8_t first, std::size_t count) override {
    if (!model_.is_there) throw DeviceFault("nothing answers");
    if (first == 0) return std::string(1, static_cast<char>(model_.revision));
    return model_.registers(chip).substr(first - 1, count);
  }

  void Write(int /*chip*/, std::uint8_t to_register, std::uint8_t value) override {
    if (!model_.is_there) throw DeviceFault("nothing answers");
    if (to_register == 0 && value > 30) throw std::logic_error("that would change its address");
    (to_register == 0 ? model_.position : model_.range) = value;
  }

 private:
  ThermopileModel& model_;
};

// The worked example's column lies at `warm_deg`, in a room of 21 °C.
struct ThermopileRig {
  explicit ThermopileRig(double warm_deg, const Tpa81::Spec& spec = {})
      : device(spec, [this] { return std::make_unique<ModelBus>(model); }) {
    model.registers = [this, warm_deg](int /*chip*/) {
      return std::abs(model.PanDeg() - warm_deg) <= 3 ? test::Hex("15 15 16 16 1C 1F 17 15 15")
                                                      : std::string(9, 21);
    };
  }

  // Returns whether a picture came.
  bool RunFor(double duration_s) {
    const std::size_t before = pictures.size();
    for (const double end_s = now_s + duration_s; now_s < end_s;) {
      now_s += 0.02;
      const HeadState head = device.Head(now_s);
      try {
        if (auto image = device.Poll(now_s)) pictures.emplace_back(head, *image);
      } catch (const DeviceFault&) {
        REQUIRE_FALSE(device.Report().up);
      }
    }
    return pictures.size() > before;
  }

  // Pan and elevation of the warmest pixel of all, in degrees.
  Vec2 WarmestDeg() const {
    const auto& [head, image] = std::ranges::max(pictures, {}, [](const auto& picture) {
      return std::ranges::max(picture.second.centikelvin);
    });
    const auto index = std::ranges::max_element(image.centikelvin) - image.centikelvin.begin();
    const auto [row, column] = std::div(static_cast<int>(index), image.width);
    const Vec3 ray = Camera({image.width, image.height, image.horizontal_fov_rad}, {}, {},
                            head.pan_rad, head.tilt_rad)
                         .RayThrough({column + 0.5, row + 0.5});
    return {Degrees(Bearing(ray.xy())), Degrees(std::atan2(ray.z, Length(ray.xy())))};
  }

  ThermopileModel model;
  Tpa81 device;
  double now_s = 0;
  std::vector<std::pair<HeadState, ThermalImage>> pictures;
};

TEST_CASE("TPA81: a search covers 180° in three pictures, and warmth shows where it is") {
  const double warm_deg = GENERATE(-84, -18, 0, 48, 78);
  const bool is_inverted = GENERATE(false, true);
  ThermopileRig rig(warm_deg,
                    {.step_deg = is_inverted ? -6.0 : 6.0, .first_pixel_on_top = !is_inverted});
  rig.RunFor(2.7);
  REQUIRE(rig.pictures.size() == 3);
  const double side = is_inverted ? -1 : 1;
  CHECK(Degrees(rig.pictures[2].first.pan_rad - rig.pictures[0].first.pan_rad) ==
        Approx(side * 120));
  CHECK(Degrees(rig.pictures[0].second.horizontal_fov_rad) == Approx(60));
  CHECK(rig.WarmestDeg().x == Approx(side * warm_deg).margin(1));
  CHECK(rig.WarmestDeg().y == Approx(side * -2.56).margin(1));
  for (const auto& [head, image] : rig.pictures) {
    for (const WarmRegion& region : FindWarmRegions(image, {}).regions)
      CHECK_FALSE(region.resolved);
  }
}

TEST_CASE("TPA81: verification sweeps 60°, in finer steps where the firmware can") {
  ThermopileRig rig(12);
  rig.model.revision = GENERATE(5, 6);
  rig.device.SetTask(Tpa81::Task::verify);
  REQUIRE(rig.RunFor(5));
  CHECK(rig.model.range == (rig.model.revision == 6 ? 40 : 120));
  for (const auto& [head, image] : rig.pictures) {
    CHECK(Degrees(head.pan_rad) == Approx(0).margin(2.01));
    CHECK(Degrees(image.horizontal_fov_rad) == Approx(60));
  }
  CHECK(rig.WarmestDeg().x == Approx(12).margin(2));
}

TEST_CASE("TPA81: it is down while absent or garbled, and back within 3 s") {
  ThermopileRig rig(0);
  rig.model.is_there = false;
  CHECK_FALSE(rig.RunFor(10));
  CHECK(rig.device.Report().fault == "nothing answers");
  rig.model.is_there = true;
  CHECK(rig.RunFor(3));

  const auto sound = rig.model.registers;
  rig.model.registers = [](int /*chip*/) { return std::string(9, '\xFF'); };
  rig.RunFor(0.1);
  CHECK(rig.device.Report().up);
  CHECK(rig.device.Report().skipped_bytes > 0);
  CHECK_FALSE(rig.RunFor(5));
  CHECK_THAT(rig.device.Report().fault, Catch::Contains("impossible values"));
  rig.model.registers = sound;
  CHECK(rig.RunFor(3));
  CHECK(rig.device.Report().outages == 1);
}

class SimulatedThermopile : public Module {
 public:
  SimulatedThermopile(Ports& /*ports*/, const std::shared_ptr<World>& world, ThermopileModel& model)
      : scene_(world), model_(model) {
    model.registers = [this](int chip) { return scene_.Registers(chip); };
  }

  void Cycle(double now_s) override { scene_.Look(model_.PanDeg(), now_s); }

 private:
  test::ThermopileScene scene_;
  ThermopileModel& model_;
};

TEST_CASE("TPA81: a robot set up like the Pioneer example finds a victim with it") {
  ThermopileModel model;
  DeviceKinds().push_back(
      {"sim_tpa81", [&](const std::string& name, Options /*options*/) -> Part {
         return [&, name](Assembly& robot) {
           robot.modules.Add<SimulatedThermopile>({"scene", 0.02}, robot.world, model);
           robot.modules.Add<ThermopileThread>(
               {name, 0.02}, name, Tpa81({.chips = {0x68, 0x69}, .mount = {.z = 0.55}}, [&] {
                 return std::make_unique<ModelBus>(model);
               }));
         };
       }});
  const Configuration configuration = LoadConfiguration(
      test::SourceDir() / "etc/robots/pioneer.yaml",
      {"devices={base: {kind: sim_base}, gyro: {kind: sim_gyro}, laser: {kind: sim_laser}, "
       "heat: {kind: sim_tpa81}}"});
  DeviceKinds().pop_back();
  const Vec3 person = GENERATE(Vec3{3.5, 0, 0.4}, Vec3{1.5, 0, 0.7});
  SteppedRobot robot(configuration,
                     {.plan = test::DrawnPlan(5, 4).grid(),
                      .start = {1, 3, 0},
                      .victims = {{.patch = {person, kPi / 2, 0.3}}}},
                     /*seed=*/1);
  robot.Send(Order::autonomy_on);
  do {
    robot.RunFor(5);
  } while (robot.store().Latest(topics::kStatus)->mode == Mode::autonomous && robot.NowS() < 600);

  std::vector<Victim> victims = robot.store().Latest(topics::kVictims)->victims;
  std::erase_if(victims,
                [](const Victim& victim) { return victim.state != VictimState::confirmed; });
  REQUIRE(victims.size() == 1);
  CHECK(Distance(robot.world().arena().start * victims[0].position.xy(), person.xy()) < 0.3);
}

}  // namespace
}  // namespace kelpie
