#include "mapping/views/view_finder.hpp"

namespace kelpie {

ViewFinder::ViewFinder(Ports& ports)
    : poses_(ports.ReadAll(topics::kPose)),
      fixes_(ports.Read(topics::kPoseFix)),
      head_(ports),
      maps_(ports.Read(topics::kMap)),
      scans_(LevelScanReader(ports)),
      terrains_(ports.Read(topics::kTerrain)),
      depth_images_(ports.Read(topics::kDepthImage)),
      stances_(ports) {}

void ViewFinder::Update() {
  for (const auto& pose : poses_.Drain()) {
    local_.Add(pose->stamp_s, pose->local);
    pose_ = pose;
  }
  head_.Update();
  map_ = maps_.Latest().value;
  scan_ = scans_.Newest(local_).value;
  // A scan that does not fit the map may be a lie, and must give no ranges.
  const Sample<PoseFix> fix = fixes_.Latest();
  if (fix && fix->poor_match) scan_ = nullptr;
  if (fix && (!fix->poor_match || !localised_s_)) localised_s_ = fix->stamp_s;
  terrain_ = terrains_.Latest().value;
  depth_ = depth_images_.Newest(local_).value;
  stances_.Update();
}

std::optional<Camera> ViewFinder::CameraAt(double stamp_s, Camera::Optics optics) const {
  const std::optional<Pose2> local = local_.At(stamp_s, kPoseReachS);
  if (!map_ || !local) return std::nullopt;
  return head_.CameraAt(stamp_s, optics, map_->map_from_local * *local, stances_.At(stamp_s));
}

double ViewFinder::PanRadps(double stamp_s, const Camera& camera) const {
  constexpr double kHalfSpanS = 0.03;
  const std::optional<Camera> earlier = CameraAt(stamp_s - kHalfSpanS, camera.optics());
  const std::optional<Camera> later = CameraAt(stamp_s + kHalfSpanS, camera.optics());
  const double turn_rad =
      Bearing(later.value_or(camera).heading()) - Bearing(earlier.value_or(camera).heading());
  return WrapAngle(turn_rad) / (earlier && later ? 2 * kHalfSpanS : kHalfSpanS);
}

std::optional<Vec2> ViewFinder::PlaceAt(double stamp_s) const {
  const std::optional<Pose2> local = local_.At(stamp_s, kPoseReachS);
  if (!map_ || !local) return std::nullopt;
  return map_->map_from_local * local->position();
}

std::optional<View> ViewFinder::At(double stamp_s, Camera::Optics optics) const {
  constexpr double kScanReachS = 0.5;
  constexpr double kDepthReachS = 0.6;
  constexpr double kLocalisedForS = 1;
  constexpr double kHeadStampErrorS = 0.03;
  const std::optional<Camera> camera = CameraAt(stamp_s, optics);
  if (!camera) return std::nullopt;

  View view{.stamp_s = stamp_s,
            .local = local_.At(stamp_s, kPoseReachS).value(),
            .map = map_,
            .camera = *camera,
            .terrain = terrain_,
            .elevation_m = stances_.At(stamp_s).height_m,
            .uncertainty_m = pose_->uncertainty_m,
            .uncertainty_rad = pose_->uncertainty_rad};
  view.pan_radps = PanRadps(stamp_s, *camera);
  view.is_localised = stamp_s - localised_s_.value_or(stamp_s) < kLocalisedForS;
  if (depth_ && std::abs(depth_->stamp_s - stamp_s) < kDepthReachS) {
    if (const auto from = CameraAt(depth_->stamp_s, DepthView::OpticsOf(*depth_))) {
      view.depth = {depth_, *from};
      view.depth_bearing_error_rad =
          Length({kCameraMountErrorRad, kHeadStampErrorS * PanRadps(depth_->stamp_s, *from)});
    }
  }
  if (scan_ && std::abs(scan_->stamp_s - stamp_s) < kScanReachS) {
    if (const auto scan_local = local_.At(scan_->stamp_s + scan_->sweep_s / 2, kPoseReachS)) {
      view.scan = scan_;
      view.scan_from_map = Inverse(map_->map_from_local * *scan_local);
    }
  }
  return view;
}

}  // namespace kelpie
