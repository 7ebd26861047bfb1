#include "sensors/sim/sim_laser.hpp"

#include "sensors/mount_options.hpp"
#include "sensors/sim/sight.hpp"

namespace kelpie {

void SimLaser::Spec::Declare(Options options) {
  DeclareMount(options.Section("mount"), mount);
  if (mount.pitch != 0) options.Section("mount").Fail("pitch_deg", "must be 0 for this laser");
  options.Integer("beams", beams, {2, kMaxBeams}, "Beams in a sweep");
  options.Number("fov_deg", fov_deg, {1, 360}, "From the first beam to the last");
  options.Number("range_min_m", range_min_m, {0, 1}, "Nearer echoes fail");
  options.Number("range_max_m", range_max_m, {1, 100}, "Beyond this there is no echo");
  options.Number("rate_hz", rate_hz, {1, 50}, "Sweeps a second");
  options.Number("noise_m", noise_m, {0, 1}, "Least standard deviation of a range");
  options.Number("noise_share", noise_share, {0, 0.5},
                 "Standard deviation as a share of the range");
  options.Number("failure_share", failure_share, {0, 1}, "Share of the beams that fail");
}

SimLaser::SimLaser(std::shared_ptr<World> world, const Spec& spec)
    : world_(std::move(world)),
      spec_(spec),
      random_(world_->seed(), "laser"),
      ticker_(spec.rate_hz) {}

std::optional<LaserScan> SimLaser::Poll(double now_s) {
  const std::optional<double> end_s = ticker_.Due(now_s);
  if (!end_s) return std::nullopt;

  const double sweep_s = spec_.fov_deg / 360 / spec_.rate_hz;  // The mirror turns evenly.
  LaserScan scan{.stamp_s = *end_s - sweep_s,
                 .sweep_s = sweep_s,
                 .mount = spec_.mount,
                 .angle_min_rad = -Radians(spec_.fov_deg) / 2,
                 .angle_increment_rad = Radians(spec_.fov_deg) / (spec_.beams - 1),
                 .range_min_m = static_cast<float>(spec_.range_min_m),
                 .range_max_m = static_cast<float>(spec_.range_max_m)};
  scan.ranges_m.reserve(spec_.beams);
  const std::vector<Vec2> people = world_->People();
  for (int beam = 0; beam < spec_.beams; ++beam) {
    const Pose2 pose = world_->At(scan.stamp_s + sweep_s * beam / (spec_.beams - 1)).pose;
    const Vec2 from = pose * scan.mount.position();
    const Vec2 direction = Direction(pose.yaw + BeamBearing(scan, beam));
    scan.ranges_m.push_back(
        Measure(std::min(world_->arena().CastRay(from, direction, spec_.range_max_m),
                         RangeToPeopleM(people, from, direction))));
  }
  return scan;
}

float SimLaser::Measure(double range_m) {
  if (random_.Chance(spec_.failure_share)) return NAN;
  if (range_m > spec_.range_max_m) return INFINITY;
  range_m += random_.Normal(std::max(spec_.noise_m, spec_.noise_share * range_m));
  if (range_m < spec_.range_min_m) return NAN;
  if (range_m > spec_.range_max_m) return INFINITY;
  return static_cast<float>(std::round(1000 * range_m) / 1000);  // The device counts millimetres.
}

}  // namespace kelpie
