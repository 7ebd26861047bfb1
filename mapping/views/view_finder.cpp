#include "mapping/views/view_finder.hpp"

namespace kelpie {

ViewFinder::ViewFinder(Ports& ports)
    : poses_(ports.ReadAll(topics::kPose)),
      heads_(ports.ReadAll(topics::kHead)),
      maps_(ports.Read(topics::kMap)),
      scans_(ports),
      terrains_(ports.Read(topics::kTerrain)),
      stances_(ports) {}

void ViewFinder::Update() {
  for (const auto& pose : poses_.Drain()) local_.Add(pose->stamp_s, pose->local);
  for (const auto& head : heads_.Drain()) {
    joints_.Add(head->stamp_s, {head->pan_rad, head->tilt_rad});
    head_position_ = head->position;
  }
  map_ = maps_.Latest().value;
  scan_ = scans_.Latest().value;
  terrain_ = terrains_.Latest().value;
  stances_.Update();
}

std::optional<View> ViewFinder::At(double stamp_s, Camera::Optics optics) const {
  constexpr double kReachS = 0.1;
  constexpr double kScanReachS = 0.5;
  const std::optional<Pose2> local = local_.At(stamp_s, kReachS);
  const std::optional<Pose2> joints = joints_.At(stamp_s, kReachS);
  if (!map_ || !local || !joints) return std::nullopt;

  const Stance stance = stances_.At(stamp_s);
  View view{.stamp_s = stamp_s,
            .local = *local,
            .map = map_,
            .camera = Camera(optics, map_->map_from_local * *local, head_position_, joints->x,
                             joints->y, stance),
            .terrain = terrain_,
            .elevation_m = stance.height_m};
  if (scan_ && std::abs(scan_->stamp_s - stamp_s) < kScanReachS) {
    if (const auto scan_local = local_.At(scan_->stamp_s + scan_->sweep_s / 2, kReachS)) {
      view.scan = scan_;
      view.scan_from_map = Inverse(map_->map_from_local * *scan_local);
    }
  }
  return view;
}

}  // namespace kelpie
