#include "sensors/sim/sim_laser.hpp"

#include "sensors/mount_options.hpp"
#include "sensors/sim/scene.hpp"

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
  options.Number("outlier_share", outlier_share, {0, 1}, "Share of the beams with a random range");
  options.Number("mixed_pixel_share", mixed_pixel_share, {0, 1},
                 "Share of the edges at which a beam reads between the near and the far surface");
  mount_error.Declare(options.Section("mount_error"));
}

SimLaser::SimLaser(std::shared_ptr<World> world, const Spec& spec, Place place)
    : world_(std::move(world)),
      spec_(spec),
      place_(place),
      random_(world_->seed(), place == Place::front ? "laser" : "inclined laser"),
      ticker_(spec.rate_hz),
      normals_(kLaserNormals),
      true_mount_(Pose3::Of(spec.mount) *
                  Pose3::Of(spec.mount_error.Draw(
                      world_->seed(), place == Place::front ? "laser" : "inclined laser"))),
      flaws_(world_->seed(), place == Place::front ? "laser flaws" : "inclined laser flaws") {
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
  const Pose3 laser = Pose3::Of(truth.pose, truth.stance) * true_mount_;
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
  std::vector<double> ranges_m;
  ranges_m.reserve(spec_.beams);
  const Scene scene(*world_);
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
      ranges_m.push_back(scene.EchoM(blend(from.origin, to.origin), direction, spec_.range_max_m));
    }
    from = to;
  }
  if (spec_.mixed_pixel_share > 0) MixPixels(ranges_m);
  scan.ranges_m.reserve(spec_.beams);
  for (const double range_m : ranges_m) scan.ranges_m.push_back(Measure(range_m));
  return scan;
}

// A beam that straddles an edge gets light back from both surfaces, and reads somewhere between.
void SimLaser::MixPixels(std::vector<double>& ranges_m) {
  constexpr double kEdgeM = 0.1;
  for (std::size_t beam = 1; beam < ranges_m.size(); ++beam) {
    const double before_m = ranges_m[beam - 1];
    const double step_m = ranges_m[beam] - before_m;
    if (!std::isfinite(step_m) || std::abs(step_m) < kEdgeM) continue;
    if (!flaws_.Chance(spec_.mixed_pixel_share)) continue;
    ranges_m[flaws_.Chance(0.5) ? beam : beam - 1] = before_m + flaws_.Uniform() * step_m;
    ++beam;  // The blend is no new edge.
  }
}

float SimLaser::Measure(double range_m) {
  if (random_.Chance(spec_.failure_share)) return NAN;
  if (spec_.outlier_share > 0 && flaws_.Chance(spec_.outlier_share)) {
    range_m = flaws_.Uniform(spec_.range_min_m, spec_.range_max_m);
  }
  if (range_m > spec_.range_max_m) return INFINITY;
  range_m += normals_[random_.Bits() % kLaserNormals] *
             std::max(spec_.noise_m, spec_.noise_share * range_m);
  if (range_m < spec_.range_min_m) return NAN;
  if (range_m > spec_.range_max_m) return INFINITY;
  return static_cast<float>(std::round(1000 * range_m) / 1000);  // The device counts millimetres.
}

}  // namespace kelpie
