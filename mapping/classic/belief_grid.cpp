#include "mapping/classic/belief_grid.hpp"

#include "mapping/scans/odometry_step.hpp"

namespace kelpie {

void BeliefGridOptions::Declare(Options options) {
  options.Number("resolution_m", resolution_m, {0.01, 0.5}, "The side of a cell of the map");
  options.Number("reliable_range_m", reliable_range_m, {0.5, 100}, "Longer beams are discarded");
  options.Integer("bound", bound, {1, 30'000}, "The strongest belief, either way");
  options.Integer("step", step, {1, 30'000}, "How much one scan changes a belief");
}

// One wild reading is passed over. Two that agree mean that the odometry has started afresh.
bool BeliefGrid::Follow(const StampedPose& odometry) {
  if (!believed_) believed_ = odometry;
  for (const StampedPose& earlier : {*believed_, previous_.value_or(odometry)}) {
    const Pose2 step = Between(earlier.pose, odometry.pose);
    if (!IsPossibleStep(step, odometry.stamp_s - earlier.stamp_s)) continue;
    pose_ = pose_ * step;
    believed_ = previous_ = odometry;
    return true;
  }
  previous_ = odometry;
  return false;
}

Placement BeliefGrid::Place(const PairedScan& scan) {
  if (!scan.odometry || !Follow({scan.stamp_s, *scan.odometry})) return {pose_, false};

  const Outline outline = TraceOutline(
      *scan.scan, scan.sweep, {.max_range_m = options_.reliable_range_m, .no_echo_clears_m = 0});
  beliefs_.Draw(ScanView(outline, options_.resolution_m), pose_ * scan.sweep.to_middle,
                [bound = options_.bound, step = options_.step](int belief, bool solid) {
                  return static_cast<std::int16_t>(
                      std::clamp(belief + (solid ? step : -step), -bound, bound));
                });
  return {pose_};
}

Grid BeliefGrid::Map() const {
  return beliefs_.Map([bound = options_.bound](int belief) -> std::uint8_t {
    if (belief == 0) return kUnknownCell;
    return (belief > 0 ? 51 : 49) + 49 * belief / bound;
  });
}

}  // namespace kelpie
