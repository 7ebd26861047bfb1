#include "behaviors/obstacles/internal/people_tracker.hpp"

#include <algorithm>

#include "behaviors/drive/internal/outlier_filter.hpp"

namespace kelpie {
namespace {

// A run of echoes that stands apart from its neighbours.
struct Cluster {
  std::vector<Vec2> echoes;
  std::size_t first_beam = 0;
  std::size_t last_beam = 0;
};

std::vector<Cluster> Segment(const PosedScan& view) {
  constexpr double kTrackedM = 6;
  constexpr double kApartM = 0.15;
  const LaserScan& scan = *view.scan;
  std::vector<Cluster> clusters;
  for (std::size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!IsEcho(scan, scan.ranges_m[beam]) || scan.ranges_m[beam] > kTrackedM ||
        IsLoneEcho(scan, beam)) {
      continue;
    }
    const Vec2 echo = view.Echo(beam);
    if (clusters.empty() || Distance(clusters.back().echoes.back(), echo) > kApartM) {
      clusters.push_back({.first_beam = beam});
    }
    clusters.back().echoes.push_back(echo);
    clusters.back().last_beam = beam;
  }
  return clusters;
}

// Whether it is as wide as a leg or a person, and stands in front of what is beside it. A piece of
// wall that shows through a gap, or at a grazing angle, slides along as the robot drives.
bool MayBePerson(const Cluster& cluster, const LaserScan& scan) {
  constexpr double kNarrowestM = 0.06;
  constexpr double kWidestM = 0.7;
  constexpr std::size_t kBeside = 2;  // The next beam may be a mixed pixel.
  constexpr double kLeastSquareness = 0.6;
  const std::vector<float>& ranges = scan.ranges_m;
  if (cluster.echoes.size() < 3 || cluster.first_beam < kBeside ||
      cluster.last_beam + kBeside >= ranges.size()) {
    return false;
  }
  const double width_m = Distance(cluster.echoes.front(), cluster.echoes.back());
  const double deep_m = std::abs(ranges[cluster.first_beam] - ranges[cluster.last_beam]);
  const bool is_screened = ranges[cluster.first_beam - kBeside] < ranges[cluster.first_beam] &&
                           ranges[cluster.last_beam + kBeside] < ranges[cluster.last_beam];
  return width_m >= kNarrowestM && width_m <= kWidestM &&
         deep_m < kLeastSquareness * width_m + 0.03 && !is_screened;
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
  const double blur_rad = 2 * std::abs(WrapAngle(view.end.yaw - view.start.yaw));
  for (const Cluster& segment : Segment(view)) {
    if (!MayBePerson(segment, *view.scan)) continue;
    const std::vector<Vec2>& cluster = segment.echoes;
    Vec2 mean;
    for (const Vec2 echo : cluster) mean = mean + 1.0 / cluster.size() * echo;
    const double depth_m = kDepthShare * Distance(cluster.front(), cluster.back());
    detections.push_back({mean + depth_m * Direction(Bearing(mean - laser)),
                          WasEmpty(cluster[cluster.size() / 2], blur_rad * Distance(mean, laser))});
  }
  return detections;
}

// `blur_m` is for a turn, in which a small error of time is a large one of place.
bool PeopleTracker::WasEmpty(Vec2 place, double blur_m) const {
  constexpr double kPoseErrorM = 0.08;
  constexpr double kSureShare = 0.75;  // Near the end of its range, walls come and go.
  return std::ranges::any_of(earlier_, [&](const PosedScan& view) {
    return view.AllBeamsNear(place, kPoseErrorM + blur_m, [&](float range_m, double distance_m) {
      return range_m > distance_m + 2 * kPoseErrorM &&
             distance_m < kSureShare * view.scan->range_max_m;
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
