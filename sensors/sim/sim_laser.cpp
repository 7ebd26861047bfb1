#include "sensors/sim/sim_laser.hpp"

#include "sensors/mount_options.hpp"
#include "sensors/sim/sight.hpp"

namespace kelpie {
namespace {

constexpr std::size_t kLaserNormals = 8192;

}  // namespace

void SimLaser::Spec::Declare(Options options) {
  DeclareMount(options.Section("mount"), mount);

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

SimLaser::SimLaser(std::shared_ptr<World> world, const Spec& spec, Place place)
    : world_(std::move(world)),
      spec_(spec),
      place_(place),
      random_(world_->seed(), place == Place::front ? "laser" : "inclined laser"),
      ticker_(spec.rate_hz),
      normals_(kLaserNormals) {
  for (int beam = 0; beam < spec.beams; ++beam) {
    beams_.push_back(Direction(Radians(spec.fov_deg) * (1.0 * beam / (spec.beams - 1) - 0.5)));
  }
  for (std::size_t i = 0; i < normals_.size(); i += 2) {  // In pairs, so that their mean is zero.
    normals_[i] = random_.Normal(1);
    normals_[i + 1] = -normals_[i];
  }
}

Pose3 SimLaser::PoseAt(double stamp_s) {
  const Truth truth = world_->At(stamp_s);
  const Pose3 laser = Pose3::Of(truth.pose, truth.stance) * Pose3::Of(spec_.mount);
  if (place_ != Place::front) return laser;
  return laser * Pose3::Of({.roll = truth.gimbal_roll_rad, .pitch = truth.gimbal_pitch_rad});
}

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
  // Within one stretch the robot moves so little that its pose can be blended.
  constexpr int kStretches = 8;
  Pose3 from = PoseAt(scan.stamp_s);
  for (int stretch = 0, beam = 0; stretch < kStretches; ++stretch) {
    const Pose3 to = PoseAt(scan.stamp_s + sweep_s * (stretch + 1) / kStretches);
    for (; beam * kStretches <= (stretch + 1) * (spec_.beams - 1) && beam < spec_.beams; ++beam) {
      const double share = 1.0 * beam * kStretches / (spec_.beams - 1) - stretch;
      const auto blend = [share](Vec3 a, Vec3 b) { return a + share * (b - a); };
      const Vec3 direction = beams_[beam].x * blend(from.forward, to.forward) +
                             beams_[beam].y * blend(from.left, to.left);
      scan.ranges_m.push_back(Measure(RangeM(world_->arena(), people, blend(from.origin, to.origin),
                                             direction, spec_.range_max_m)));
    }
    from = to;
  }
  return scan;
}

float SimLaser::Measure(double range_m) {
  if (random_.Chance(spec_.failure_share)) return NAN;
  if (range_m > spec_.range_max_m) return INFINITY;
  range_m += normals_[random_.Bits() % kLaserNormals] *
             std::max(spec_.noise_m, spec_.noise_share * range_m);
  if (range_m < spec_.range_min_m) return NAN;
  if (range_m > spec_.range_max_m) return INFINITY;
  return static_cast<float>(std::round(1000 * range_m) / 1000);  // The device counts millimetres.
}

}  // namespace kelpie
