#include "mapping/slam/scan_tracker.hpp"

#include <Eigen/LU>

#include "mapping/slam/correlative_search.hpp"

namespace kelpie {
namespace {

constexpr std::size_t kFewestProbes = 12;  // With fewer, a match can be neither good nor poor.
constexpr double kWellFixedSupport = 5;

bool Within(const Pose2& a, const Pose2& b, double distance_m, double angle_rad) {
  return Distance(a.position(), b.position()) < distance_m &&
         std::abs(WrapAngle(a.yaw - b.yaw)) < angle_rad;
}

Surfel SurfelOf(const OutlinePoint& point) {
  constexpr double kNoiseGrowthPerM = 0.1;
  constexpr double kClutterWeight = 0.3;
  const double noise = 1 + kNoiseGrowthPerM * point.range_m;
  return {point.position, point.normal,
          std::lerp(kClutterWeight, 1.0, point.flatness) / (noise * noise)};
}

// The outline's surfaces, with the gaps between far beams filled for later beams to land on.
std::vector<Surfel> FilledSurfaces(const Outline& outline) {
  std::vector<Surfel> surfels;
  surfels.reserve(2 * outline.points.size());
  for (std::size_t i = 0; i < outline.points.size(); ++i) {
    const OutlinePoint& point = outline.points[i];
    if (point.kind != OutlinePoint::Kind::surface) continue;
    const Surfel surfel = SurfelOf(point);
    surfels.push_back(surfel);
    if (!point.joined) continue;
    const Vec2 gap = outline.points[i + 1].position - point.position;
    const int pieces = static_cast<int>(Length(gap) / (1.5 * SurfelPyramid::kFineM)) + 1;
    for (int piece = 1; piece < pieces; ++piece) {
      surfels.push_back(
          {point.position + (1.0 * piece / pieces) * gap, point.normal, 0.2 * surfel.weight});
    }
  }
  return surfels;
}

}  // namespace

ScanTracker::Probes::Probes(const Outline& outline) {
  fine.reserve(outline.points.size());
  for (const OutlinePoint& point : outline.points) {
    if (point.kind != OutlinePoint::Kind::surface) continue;
    fine.push_back(SurfelOf(point));
    constexpr double kCoarseSpacingM = 0.2;
    const Vec2 gap = coarse.empty() ? Vec2{1, 1} : point.position - coarse.back().position;
    if (Dot(gap, gap) > kCoarseSpacingM * kCoarseSpacingM) coarse.push_back(fine.back());
  }
}

TrackedScan ScanTracker::Track(const PairedScan& scan) {
  const MotionModel::Forecast forecast = motion_.Predict(scan);
  SweepMotion sweep = forecast.sweep;
  TrackedScan tracked{.outline = TraceOutline(*scan.scan, sweep, options_)};
  Probes probes(tracked.outline);
  Match match = BestMatch(probes, forecast);

  // Where the forecast was wrong, so was the motion that it assumed within the sweep.
  const double tolerance_rad = scan.odometry ? 0.03 : 0.003;
  if (scan.scan->sweep_s > 0 && !Within(match.pose, forecast.expected.pose, 0.1, tolerance_rad)) {
    const SweepMotion steady = motion_.SteadySweep(scan, match.pose);
    Outline outline = TraceOutline(*scan.scan, steady, options_);
    const Match again = Refine(local_map_.surfaces().fine, Probes(outline).fine, match.pose,
                               {match.pose, forecast.expected.information});
    if (again.support > match.support) {
      match = again;
      sweep = steady;
      tracked.outline = std::move(outline);
    }
  }

  // What goes on matching poorly is a new scene, and must be drawn for tracking to resume.
  constexpr int kPatienceScans = 5;
  const double share = match.support / std::max<std::size_t>(1, probes.fine.size());
  const bool poor = probes.fine.size() >= kFewestProbes && share < 0.4 * usual_share_;
  poor_in_a_row_ = poor ? poor_in_a_row_ + 1 : 0;
  tracked.trusted = !poor || poor_in_a_row_ > kPatienceScans;
  if (tracked.trusted) usual_share_ += 0.2 * (share - usual_share_);
  if (poor) match = {.pose = forecast.expected.pose};

  tracked.middle = match.pose;
  tracked.start = match.pose * Inverse(sweep.to_middle);
  motion_.Update(scan, match.pose, match.weakest_support > kWellFixedSupport);

  Eigen::Matrix3d to_local = Eigen::Matrix3d::Identity();
  const Vec2 turn = Direction(match.pose.yaw);
  to_local.topLeftCorner<2, 2>() << turn.x, -turn.y, turn.y, turn.x;
  const Eigen::Matrix3d step_drift = (match.information + forecast.expected.information).inverse();
  // Standing still adds no drift, however many scans it takes.
  if (!remembered_at_ || !Within(match.pose, *remembered_at_, 0.02, 0.02)) {
    drift_ += to_local * step_drift * to_local.transpose();
  }
  if (tracked.trusted) Remember(tracked, scan.stamp_s, share);
  return tracked;
}

Match ScanTracker::MatchFrom(const Probes& probes, const Prior& prior) const {
  const SurfelPyramid& map = local_map_.surfaces();
  const Pose2 drawn_in = Refine(map.coarse, probes.coarse, prior.pose, prior).pose;
  return Refine(map.fine, probes.fine, drawn_in, prior);
}

Match ScanTracker::BestMatch(const Probes& probes, const MotionModel::Forecast& forecast) const {
  const Prior& expected = forecast.expected;
  Match best = MatchFrom(probes, expected);
  const auto falls_short = [&](double share) {
    return probes.fine.size() >= kFewestProbes &&
           best.support < share * usual_share_ * static_cast<double>(probes.fine.size());
  };
  // A rival must be clearly better, or chance would choose along a corridor.
  const auto try_rival = [&](const Pose2& start, double margin) {
    if (Within(start, best.pose, 0.06, 0.04) || Within(start, expected.pose, 0.06, 0.04)) return;
    const Match rival = MatchFrom(probes, {start, expected.information});
    if (rival.support > margin * best.support + 2) best = rival;
  };

  constexpr double kRivalMargin = 1.03;
  constexpr double kDoubtfulShare = 0.95;
  constexpr double kLostShare = 0.7;
  for (std::size_t i = 0; i < forecast.rivals.size(); ++i) {
    if (i == 0 || falls_short(kDoubtfulShare)) try_rival(forecast.rivals[i], kRivalMargin);
  }
  if (falls_short(kLostShare)) {
    const SearchWindow window{expected.pose, 1.2, falls_short(0.5) ? Radians(100) : Radians(30)};
    for (const Peak& peak :
         SearchExhaustively(local_map_.surfaces().fine.surfels(), probes.coarse, window, 0.15, 3)) {
      try_rival(peak.pose, 1.25);
    }
  }
  return best;
}

void ScanTracker::Remember(const TrackedScan& tracked, double stamp_s, double share) {
  constexpr double kNewPlaceM = 0.1;
  constexpr double kNewHeadingRad = 0.08;
  constexpr double kFamiliarShare = 0.6;
  if (remembered_at_ && Within(tracked.middle, *remembered_at_, kNewPlaceM, kNewHeadingRad) &&
      share > kFamiliarShare)
    return;
  local_map_.Add({stamp_s, tracked.middle}, FilledSurfaces(tracked.outline), drift_);
  remembered_at_ = tracked.middle;
  drift_.setZero();
}

}  // namespace kelpie
