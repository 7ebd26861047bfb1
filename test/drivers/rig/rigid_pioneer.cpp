#include "test/drivers/rig/rigid_pioneer.hpp"

#include <array>
#include <cstdlib>
#include <stdexcept>

#include <unistd.h>

#include "test/i2c_shim/register_file.hpp"
#include "test/support/locations.hpp"

namespace kelpie::test {
namespace {

constexpr SimulatorOptions kPioneerPhysics{.physics = SimulatorOptions::Physics::rigid,
                                           .chassis = SimulatorOptions::RunningGear::wheeled,
                                           .mass_kg = 12 + 8};
constexpr Timing kLateTiming{.latency_s = 0.08, .command_latency_s = 0.08, .jitter_s = 0.04};

void FillIn(std::string& yaml, const std::string& blank, const std::string& address) {
  const std::size_t at = yaml.find(blank);
  if (at == std::string::npos) throw std::logic_error("pioneer.yaml has no " + blank);
  yaml.replace(at, blank.size(), address);
}

}  // namespace

RigidPioneer::RigidPioneer(Arena arena)
    : world_(std::make_shared<World>(std::move(arena), kBody, /*seed=*/1, kPioneerPhysics)),
      sim_base_(world_, {}),
      // A URG's steps 44 to 725 lie half a step left of centre.
      sim_laser_(world_,
                 {.mount = {.x = 0.2, .z = 0.4, .yaw = kPi / 1024}, .fov_deg = 681 * 360.0 / 1024}),
      sim_gyro_(world_, {.bias_degps = 0.5}),
      thermopile_(world_),
      base_line_(base_, kLateTiming, "base"),
      laser_line_(laser_, kLateTiming, "laser"),
      gyro_line_(gyro_, kLateTiming, "gyro"),
      registers_(OpenDeviceFile(folder_.Write("i2c", ""))),
      yaml_(Contents(SourceDir() / "etc/robots/pioneer.yaml")),
      rack_([this](double now_s) { ServeThermopile(now_s); }) {
  laser_.source = [this](double now_s) { return sim_laser_.Poll(now_s); };
  gyro_.source = [this](double now_s) { return sim_gyro_.Poll(now_s); };
  base_.source = [this](double now_s) {
    sim_base_.Apply({.twist = base_.Motion()});
    return sim_base_.Poll(now_s);
  };
  base_.watchdog_s = 0.5;  // Shortened, as docs/hardware.md advises.
  FillIn(yaml_, "/dev/serial/by-id/FILL-IN-THE-BASE", rack_.Plug(base_line_, "base"));
  FillIn(yaml_, "/dev/serial/by-id/FILL-IN-THE-LASER", rack_.Plug(laser_line_, "laser"));
  FillIn(yaml_, "/dev/serial/by-id/FILL-IN-THE-GYRO", rack_.Plug(gyro_line_, "gyro"));
  FillIn(yaml_, "/dev/i2c-FILL-IN", folder_ / "i2c");
}

std::vector<std::string> RigidPioneer::Environment() {
  const char* asan = std::getenv("ASAN_OPTIONS");  // It would refuse to come second to the shim.
  return {"LD_PRELOAD=" + (ProgramPath().parent_path() / "test/libi2c_shim.so").string(),
          "ASAN_OPTIONS=verify_asan_link_order=0 " + std::string(asan != nullptr ? asan : "")};
}

double RigidPioneer::ErrorM(Vec2 place) {
  return Distance(world_->arena().start * place, Now().pose.position());
}

bool RigidPioneer::Stands() { return Now().twist == Twist{}; }

Truth RigidPioneer::Now() {
  return rack_.With([&] { return world_->At(rack_.NowS()); });
}

void RigidPioneer::ServeThermopile(double now_s) {
  constexpr char kFirmware = 6;
  std::array<std::uint8_t, 2> servo{};  // Its position and its range; zero until they are set.
  std::ignore = pread(registers_.get(), servo.data(), servo.size(),
                      WriteOffset(ThermopileScene::kUpperChip, 0));
  thermopile_.Look((servo[0] - 16) * servo[1] / 20.0, now_s);
  for (const int chip : {ThermopileScene::kUpperChip, ThermopileScene::kLowerChip}) {
    const std::string bytes = kFirmware + thermopile_.Registers(chip);
    std::ignore = pwrite(registers_.get(), bytes.data(), bytes.size(), ReadOffset(chip, 0));
  }
}

}  // namespace kelpie::test
