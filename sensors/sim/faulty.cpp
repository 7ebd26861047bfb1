#include "sensors/sim/faulty.hpp"

namespace kelpie {
namespace {

constexpr double kStretch = 1.5;
constexpr double kSmearRad = Radians(20);

}  // namespace

std::vector<std::string> PlantedFault::KindNames() {
  return {"none",  "drop_out", "freeze", "garbage", "blind",
          "smear", "stretch",  "jump",   "spin",    "slip"};
}

void PlantedFault::Declare(Options options) {
  options.Choice("kind", kind, KindNames(), "What goes wrong with it");
  options.Number("at_s", at_s, {0, 1e6}, "When that begins");
  options.Number("for_s", for_s, {0, 1e6}, "How long it lasts");
}

void Falsifier::Falsify(LaserScan& scan) const {
  using enum PlantedFault::Kind;
  if (Is(garbage, scan.stamp_s)) scan.angle_increment_rad = NAN;
  if (Is(blind, scan.stamp_s)) std::ranges::fill(scan.ranges_m, INFINITY);
  if (Is(smear, scan.stamp_s)) {
    for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
      if (std::abs(BeamBearing(scan, beam)) < kSmearRad) scan.ranges_m[beam] = NAN;
    }
  }
  if (Is(stretch, scan.stamp_s)) {
    for (float& range_m : scan.ranges_m) range_m *= kStretch;
  }
}

void Falsifier::Falsify(Attitude& attitude) const {
  using enum PlantedFault::Kind;
  constexpr double kSpinRadps = Radians(30);
  if (Is(garbage, attitude.stamp_s)) attitude.pitch_rad = NAN;
  if (Is(jump, attitude.stamp_s)) attitude.yaw_rad += kPi / 2;
  if (fault_.kind == spin) attitude.yaw_rad += kSpinRadps * fault_.LastedS(attitude.stamp_s);
  attitude.yaw_rad = WrapAngle(attitude.yaw_rad);
}

void Falsifier::Falsify(Odometry& odometry) {
  using enum PlantedFault::Kind;
  const double stamp_s = odometry.stamp_s;
  if (fault_.kind == stretch || fault_.kind == slip) {
    const double scale = Is(stretch, stamp_s) ? kStretch : Is(slip, stamp_s) ? 1 / kSlipShare : 1;
    const Pose2 step = Between(true_pose_, odometry.pose);
    true_pose_ = odometry.pose;
    odometry.pose = false_pose_ =
        false_pose_ * Pose2{scale * step.x, scale * step.y, scale * step.yaw};
    odometry.twist = scale * odometry.twist;
  }
  if (Is(jump, stamp_s)) odometry.pose = Pose2{30, -20, 2} * odometry.pose;
  if (Is(garbage, stamp_s)) odometry.pose.x = NAN;
}

void Falsifier::Falsify(HeadState& head) const {
  if (Is(PlantedFault::Kind::garbage, head.stamp_s)) head.pan_rad = NAN;
}

void Falsifier::Falsify(ThermalImage& image) const {
  if (Is(PlantedFault::Kind::garbage, image.stamp_s)) image.centikelvin.resize(image.width);
}

void Falsifier::Falsify(ColorImage& image) const {
  if (Is(PlantedFault::Kind::garbage, image.stamp_s)) std::ranges::reverse(image.jpeg);
}

void Falsifier::Falsify(DepthImage& image) const {
  using enum PlantedFault::Kind;
  if (Is(garbage, image.stamp_s)) image.millimetres.resize(image.width);
  if (Is(blind, image.stamp_s)) std::ranges::fill(image.millimetres, kDepthFailed);
}

void Falsifier::Falsify(Co2Reading& reading) const {
  if (Is(PlantedFault::Kind::garbage, reading.stamp_s)) reading.ppm = NAN;
}

void Falsifier::Falsify(FlipperState& flippers) const {
  if (Is(PlantedFault::Kind::garbage, flippers.stamp_s)) flippers.angle_rad = NAN;
}

void Falsifier::Falsify(GimbalState& gimbal) const {
  if (Is(PlantedFault::Kind::garbage, gimbal.stamp_s)) gimbal.pitch_rad = NAN;
}

}  // namespace kelpie
