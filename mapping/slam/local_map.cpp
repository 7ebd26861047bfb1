#include "mapping/slam/local_map.hpp"

namespace kelpie {

void LocalMap::Add(const StampedPose& pose, std::span<const Surfel> surfels, const Drift& drift) {
  constexpr double kSubmapMotionM = 2.5;
  constexpr double kMetresPerRad = 0.5;
  surfaces_.Add(surfels, pose.pose);
  open_.Add(surfels, pose.pose);
  open_drift_.Add(drift);
  if (open_poses_.empty()) open_poses_.push_back(pose);
  const Pose2 step = Between(open_poses_.back().pose, pose.pose);
  const double motion_m = Length(step.position()) + kMetresPerRad * std::abs(step.yaw);
  constexpr double kJitterM = 0.02;  // Standing still, for however long, adds nothing.
  if (motion_m < kJitterM) return;
  open_poses_.push_back(pose);
  open_motion_m_ += motion_m;
  if (open_motion_m_ >= kSubmapMotionM) CloseSubmap();
}

void LocalMap::CloseSubmap() {
  if (open_poses_.empty()) return;
  // The first submap is fixed, and so must start where the map frame does.
  Submap submap{.origin = open_poses_[recent_.empty() ? 0 : open_poses_.size() / 2],
                .drift = open_drift_};
  const Pose2 from_local = Inverse(submap.origin.pose);
  const Vec2 turn = Direction(from_local.yaw);
  submap.surfels.reserve(open_.surfels().size());
  for (const Surfel& surfel : open_.surfels()) {
    submap.surfels.push_back(Moved(surfel, from_local.position(), turn));
  }
  closed_.push_back(std::move(submap));

  constexpr std::size_t kSubmapsTracked = 4;
  recent_.push_back(open_.surfels());
  if (recent_.size() > kSubmapsTracked) recent_.pop_front();
  surfaces_.Clear();
  for (const std::vector<Surfel>& surfels : recent_) surfaces_.Add(surfels);

  open_.Clear();
  open_poses_.clear();
  open_drift_ = {};
  open_motion_m_ = 0;
}

}  // namespace kelpie
