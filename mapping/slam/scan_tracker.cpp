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

// Moves a doubtful match back towards odometry, by as much as their disagreement is unusual.
Pose2 Compromise(const Pose2& matched, const MotionModel::Forecast& forecast, double doubt) {
  const Pose2 error = Between(matched, forecast.expected.pose);
  // So large an error is odometry's: a poor match is never allowed to go so far.
  if (!Within(error, {}, 0.7, 0.2)) return matched;
  constexpr double kUnusual = 2;
  const auto share = [&](double size, double usual) {
    return 1 - 1 / (1 + std::pow(doubt * size / (kUnusual * usual), 2));
  };
  const double shift = share(Length(error.position()), forecast.usual_error.distance_m);
  return matched * Pose2{shift * error.x, shift * error.y,
                         share(error.yaw, forecast.usual_error.turn_rad) * error.yaw};
}

// Along a plain corridor, a pose further back overlaps the known walls more and only seems better.
// This slides such a match along them, to where it was expected.
Pose2 SlidAlongCorridor(const Match& match, const Pose2& expected) {
  constexpr double kPlainSupport = 2;
  if (match.weakest_support >= kPlainSupport) return match.pose;
  const Vec2 along = WeakestDirection(match.information);
  const Vec2 shift = Dot(Between(match.pose, expected).position(), along) * along;
  return match.pose * Pose2{shift.x, shift.y, 0};
}

Drift DriftOf(const Match& match, const MotionModel::Forecast& forecast, double doubt) {
  const Eigen::Matrix3d to_local = RotationOf(match.pose.yaw);
  const Information information = match.information + forecast.expected.information;
  return {to_local * information.inverse() * to_local.transpose(),
          doubt * to_local * AsVector(Between(match.pose, forecast.expected.pose))};
}

}  // namespace

TrackedScan ScanTracker::Track(const PairedScan& scan) {
  const MotionModel::Forecast forecast = motion_.Predict(scan);
  SweepMotion sweep = forecast.sweep;
  TrackedScan tracked{.outline = TraceOutline(*scan.scan, sweep, options_)};
  const Probes probes = Probes::Of(tracked.outline);
  // On a ramp, what little is left of a corridor would fit in many places.
  Match match = scan.is_partial && forecast.by_odometry
                    ? Refine(local_map_.surfaces().fine, probes.fine, forecast.expected.pose,
                             forecast.expected)
                    : BestMatch(probes, forecast);

  // Where the forecast was wrong, so was the motion that it assumed within the sweep.
  const double tolerance_rad = scan.odometry ? 0.03 : 0.003;
  if (scan.scan->sweep_s > 0 && !Within(match.pose, forecast.expected.pose, 0.1, tolerance_rad)) {
    const SweepMotion steady = motion_.SteadySweep(scan, match.pose);
    Outline outline = TraceOutline(*scan.scan, steady, options_);
    const Match again = Refine(local_map_.surfaces().fine, Probes::Of(outline).fine, match.pose,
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

  const double doubt = forecast.by_odometry ? DoubtOf(match) : 0;
  tracked.middle = Compromise(match.pose, forecast, doubt);
  tracked.start = tracked.middle * Inverse(sweep.to_middle);
  motion_.Update(scan, tracked.middle, doubt == 0 && match.weakest_support > kWellFixedSupport);

  // Standing still teaches nothing and adds no drift, however many scans it takes.
  if (!remembered_at_ || !Within(match.pose, *remembered_at_, 0.02, 0.02)) {
    drift_.Add(DriftOf(match, forecast, doubt));
    constexpr double kFitLearning = 0.002;
    if (match.support > kFewestProbes) usual_fit_ += kFitLearning * (match.fit - usual_fit_);
  }
  if (tracked.trusted) Remember(tracked, scan.stamp_s, share);
  return tracked;
}

Match ScanTracker::BestMatch(const Probes& probes, const MotionModel::Forecast& forecast) const {
  const Prior& expected = forecast.expected;
  const auto count = static_cast<double>(probes.fine.size());
  Match best = MatchFrom(local_map_.surfaces(), probes, expected);
  if (probes.fine.size() < kFewestProbes) return best;

  // The further a match lies from the forecast, the better it must fit. Otherwise chance would
  // choose along a corridor, or among bushes.
  const auto merit = [&](const Match& match) {
    constexpr double kCostOfSurprise = 0.02;
    const Eigen::Vector3d error = AsVector(Between(expected.pose, match.pose));
    return match.support / count -
           kCostOfSurprise * std::log1p(error.dot(expected.information * error) / 9);
  };
  const auto falls_short = [&](double share) {
    return best.support < share * usual_share_ * count;
  };
  const auto try_rival = [&](const Pose2& start) {
    if (Within(start, best.pose, 0.06, 0.04) || Within(start, expected.pose, 0.06, 0.04)) return;
    const Match rival = MatchFrom(local_map_.surfaces(), probes, {start, expected.information});
    constexpr double kConvincingShare = 0.5;
    if (forecast.by_odometry && (rival.support < kConvincingShare * count || DoubtOf(rival) > 0.5))
      return;
    if (merit(rival) > merit(best) + 2 / count) best = rival;
  };

  constexpr double kDoubtfulShare = 0.95;
  constexpr double kLostShare = 0.75;
  if (falls_short(kDoubtfulShare) && !Within(best.pose, expected.pose, 0.05, 0.02)) {
    // The coarse map may have led it astray.
    const Match near = Refine(local_map_.surfaces().fine, probes.fine, expected.pose, expected);
    if (merit(near) > merit(best)) best = near;
  }
  try_rival(forecast.steady);
  if (falls_short(kDoubtfulShare)) try_rival(forecast.contrary);
  if (falls_short(kLostShare) || forecast.after_gap) {
    const bool any_heading = falls_short(0.6) || forecast.after_gap;
    const SearchWindow window{expected.pose, 1.2, any_heading ? Radians(100) : Radians(30)};
    for (const Peak& peak :
         SearchExhaustively(local_map_.surfaces().fine.surfels(), probes.coarse, window, 0.15, 3)) {
      const Match found =
          MatchFrom(local_map_.surfaces(), probes, {peak.pose, expected.information});
      try_rival(SlidAlongCorridor(found, expected.pose));
    }
  }
  return best;
}

// Where surfaces fit less well than they usually do, the world is not flat or not still.
double ScanTracker::DoubtOf(const Match& match) const {
  constexpr double kFitMargin = 0.04;
  constexpr double kFitSpan = 0.08;
  return std::clamp((usual_fit_ - kFitMargin - match.fit) / kFitSpan, 0.0, 1.0);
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
  drift_ = {};
}

}  // namespace kelpie
