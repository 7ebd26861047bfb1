#include "behaviors/obstacles/internal/people_tracker.hpp"

#include <algorithm>

namespace kelpie {
namespace {

// Runs of echoes that stand apart from their neighbours, and are no wider than a person.
std::vector<std::vector<Vec2>> SmallClusters(const PosedScan& view) {
  constexpr double kTrackedM = 6;
  constexpr double kApartM = 0.15;
  constexpr double kNarrowestM = 0.06;
  constexpr double kWidestM = 0.7;
  const LaserScan& scan = *view.scan;
  std::vector<std::vector<Vec2>> clusters;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!IsEcho(scan, scan.ranges_m[beam]) || scan.ranges_m[beam] > kTrackedM) continue;
    const Vec2 echo = view.Echo(beam);
    const auto continues = [&](std::size_t from_last) {
      return clusters.size() > from_last &&
             Distance(clusters[clusters.size() - 1 - from_last].back(), echo) < kApartM;
    };
    if (!continues(0) && continues(1) && clusters.back().size() == 1)
      clusters.pop_back();  // Noise.
    if (!continues(0)) clusters.emplace_back();
    clusters.back().push_back(echo);
  }
  std::erase_if(clusters, [](const std::vector<Vec2>& cluster) {
    const double width_m = Distance(cluster.front(), cluster.back());
    return cluster.size() < 3 || width_m < kNarrowestM || width_m > kWidestM;
  });
  return clusters;
}

}  // namespace

void PeopleTracker::Add(const PosedScan& view) {
  constexpr double kGateM = 0.45;
  constexpr double kLostAfterS = 1;
  constexpr double kViewEveryS = 0.4;
  constexpr std::size_t kViewsKept = 3;
  const double step_s = view.scan->stamp_s - stamp_s_;
  if (step_s == 0) return;
  stamp_s_ = view.scan->stamp_s;
  std::erase_if(
      tracks_, [&](const Track& track) { return std::abs(stamp_s_ - track.seen_s) > kLostAfterS; });

  std::vector<Detection> detections = Detect(view);
  for (Track& track : tracks_) {
    track.position = track.position + step_s * track.velocity_mps;
    const auto off_m = [&](const Detection& each) {
      return Distance(each.position, track.position);
    };
    const auto nearest = std::ranges::min_element(detections, {}, off_m);
    if (nearest == detections.end() || off_m(*nearest) > kGateM) continue;
    Update(track, *nearest, stamp_s_ - track.seen_s);
    detections.erase(nearest);
  }
  for (const Detection& detection : detections) {
    if (!detection.is_foreground) continue;
    tracks_.push_back(
        {.position = detection.position, .first_position = detection.position, .seen_s = stamp_s_});
  }

  if (earlier_.empty() || std::abs(stamp_s_ - earlier_.front().scan->stamp_s) >= kViewEveryS) {
    earlier_.push_front(view);
    if (earlier_.size() > kViewsKept) earlier_.pop_back();
  }
}

void PeopleTracker::Update(Track& track, const Detection& detection, double step_s) const {
  constexpr double kAlpha = 0.7;
  constexpr double kBeta = 0.35;
  constexpr double kShortestStepS = 0.05;
  constexpr int kLeastForegroundHits = 3;
  constexpr double kLeastWayM = 0.25;
  const Vec2 residual = detection.position - track.position;
  track.position = track.position + kAlpha * residual;
  track.velocity_mps = track.velocity_mps + kBeta / std::max(step_s, kShortestStepS) * residual;
  track.seen_s = stamp_s_;
  track.foreground_hits += detection.is_foreground ? 1 : 0;
  track.is_person =
      track.is_person || (track.foreground_hits >= kLeastForegroundHits &&
                          Distance(track.position, track.first_position) > kLeastWayM);
  // Whoever walks away goes into their own shadow, which no scan has seen empty.
  if ((detection.is_foreground || track.is_person) && Length(track.velocity_mps) > kWalkingMps)
    track.moved_s = stamp_s_;
}

std::vector<PeopleTracker::Detection> PeopleTracker::Detect(const PosedScan& view) const {
  constexpr double kDepthShare = 0.4;  // The echoes lie on the near side of something round.
  const Vec2 laser = view.Middle() * view.scan->mount.position();
  std::vector<Detection> detections;
  for (const std::vector<Vec2>& cluster : SmallClusters(view)) {
    Vec2 mean;
    for (const Vec2 echo : cluster) mean = mean + 1.0 / cluster.size() * echo;
    const double depth_m = kDepthShare * Distance(cluster.front(), cluster.back());
    detections.push_back(
        {mean + depth_m * Direction(Bearing(mean - laser)), WasEmpty(cluster[cluster.size() / 2])});
  }
  return detections;
}

bool PeopleTracker::WasEmpty(Vec2 place) const {
  constexpr double kPoseErrorM = 0.08;
  return std::ranges::any_of(earlier_, [&](const PosedScan& view) {
    return view.AllBeamsNear(place, kPoseErrorM, [&](float range_m, double distance_m) {
      return range_m > distance_m + 2 * kPoseErrorM;
    });
  });
}

std::vector<MovingPerson> PeopleTracker::People() const {
  constexpr double kPauseS = 3;  // Whoever stands for longer is an obstacle like any other.
  std::vector<MovingPerson> people;
  for (const Track& track : tracks_) {
    if (!track.is_person || stamp_s_ - track.moved_s > kPauseS) continue;
    people.push_back({.position = track.position, .velocity_mps = track.velocity_mps});
  }
  return people;
}

}  // namespace kelpie
