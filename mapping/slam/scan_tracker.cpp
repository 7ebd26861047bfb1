#include "mapping/slam/scan_tracker.hpp"

#include <Eigen/LU>

#include "mapping/slam/correlative_search.hpp"
#include "mapping/slam/internal/range_check.hpp"

namespace kelpie {
namespace {

constexpr std::size_t kFewestProbes = 12;  // With fewer, a match can be neither good nor poor.
constexpr double kWellFixedSupport = 5;

struct Tolerance {
  double distance_m;
  double angle_rad;
};

bool Within(const Pose2& a, const Pose2& b, Tolerance tolerance) {
  return Distance(a.position(), b.position()) < tolerance.distance_m &&
         std::abs(WrapAngle(a.yaw - b.yaw)) < tolerance.angle_rad;
}

double StrainOn(const Prior& prior, const Pose2& pose) {
  const Eigen::Vector3d error = AsVector(Between(prior.pose, pose));
  return error.dot(prior.information * error);
}

// Moves a doubtful match back towards odometry, by as much as their disagreement is unusual.
Pose2 Compromise(const Pose2& matched, const MotionModel::Forecast& forecast, double doubt) {
  const Pose2 error = Between(matched, forecast.expected.pose);
  // So large an error is odometry's: a poor match is never allowed to go so far.
  constexpr Tolerance kMatchersError{0.7, 0.2};
  if (!Within(error, {}, kMatchersError)) return matched;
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
  // The scans of a laser that lies count as missing, for however long: they are no new scene.
  const Pose2& expected = forecast.expected.pose;
  if (motion_.has_had_odometry() && last_trusted_ &&
      MisreadsRanges(*last_trusted_, *scan.scan, Between(last_trusted_at_, expected))) {
    return {.middle = expected, .start = expected * Inverse(forecast.sweep.to_middle)};
  }
  Fitted fitted = Fit(scan, forecast);
  TrackedScan tracked{.outline = std::move(fitted.outline)};

  const bool poor = IsPoor(fitted);
  tracked.trusted = WeighTrust(poor, fitted.share());
  const Match match = poor ? Match{.pose = forecast.expected.pose} : fitted.match;

  const double doubt = forecast.by_odometry ? DoubtOf(match) : 0;
  tracked.middle = Compromise(match.pose, forecast, doubt);
  tracked.start = tracked.middle * Inverse(fitted.sweep.to_middle);
  motion_.Update(scan, tracked.middle, doubt == 0 && match.weakest_support > kWellFixedSupport);
  Learn(match, forecast, doubt);
  tracked.degeneracy = std::clamp(1 - match.weakest_support / kWellFixedSupport, 0.0, 1.0);
  if (tracked.trusted) {
    Remember(tracked, scan.stamp_s, fitted.share());
    last_trusted_ = scan.scan;
    last_trusted_at_ = tracked.middle;
  }
  return tracked;
}

ScanTracker::Fitted ScanTracker::Fit(const PairedScan& scan,
                                     const MotionModel::Forecast& forecast) const {
  const Prior& expected = forecast.expected;
  Outline outline = TraceOutline(*scan.scan, forecast.sweep, options_);
  const Probes probes = Probes::Of(outline);
  // On a ramp, what little is left of a corridor would fit in many places.
  const Match match = scan.is_partial && forecast.by_odometry
                          ? Refine(local_map_.surfaces().fine, probes.fine, expected.pose, expected)
                          : BestMatch(probes, forecast);

  // Where the forecast was wrong, so was the motion that it assumed within the sweep.
  const Tolerance as_forecast{0.1, scan.odometry ? 0.03 : 0.003};
  if (scan.scan->sweep_s > 0 && !Within(match.pose, expected.pose, as_forecast)) {
    const SweepMotion steady = motion_.SteadySweep(scan, match.pose);
    Outline redrawn = TraceOutline(*scan.scan, steady, options_);
    const Match again = Refine(local_map_.surfaces().fine, Probes::Of(redrawn).fine, match.pose,
                               {match.pose, expected.information});
    if (again.support > match.support)
      return {std::move(redrawn), steady, again, probes.fine.size()};
  }
  return {std::move(outline), forecast.sweep, match, probes.fine.size()};
}

bool ScanTracker::IsPoor(const Fitted& fitted) const {
  constexpr double kPoorShare = 0.4;  // Of the usual.
  return fitted.probes >= kFewestProbes && fitted.share() < kPoorShare * usual_share_;
}

// What goes on matching poorly is a new scene, and must be drawn for tracking to resume.
bool ScanTracker::WeighTrust(bool poor, double share) {
  constexpr int kPatienceScans = 5;
  constexpr double kShareLearning = 0.2;
  poor_in_a_row_ = poor ? poor_in_a_row_ + 1 : 0;
  if (poor && poor_in_a_row_ <= kPatienceScans) return false;
  usual_share_ += kShareLearning * (share - usual_share_);
  return true;
}

// Standing still teaches nothing and adds no drift, however many scans it takes.
void ScanTracker::Learn(const Match& match, const MotionModel::Forecast& forecast, double doubt) {
  constexpr Tolerance kStandingStill{0.02, 0.02};
  constexpr double kFitLearning = 0.002;
  if (remembered_at_ && Within(match.pose, *remembered_at_, kStandingStill)) return;
  drift_.Add(DriftOf(match, forecast, doubt));
  if (match.support > kFewestProbes) usual_fit_ += kFitLearning * (match.fit - usual_fit_);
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
    return match.support / count -
           kCostOfSurprise * std::log1p(StrainOn(expected, match.pose) / kDoubtStrain);
  };
  const auto falls_short = [&](double share) {
    return best.support < share * usual_share_ * count;
  };
  const auto try_rival = [&](const Pose2& start) {
    constexpr Tolerance kSameStart{0.06, 0.04};
    if (Within(start, best.pose, kSameStart) || Within(start, expected.pose, kSameStart)) return;
    const Match rival = MatchFrom(local_map_.surfaces(), probes, {start, expected.information});
    constexpr double kConvincingShare = 0.5;
    if (forecast.by_odometry && (rival.support < kConvincingShare * count || DoubtOf(rival) > 0.5))
      return;
    // After a way without scans the view is partly new, and any pose back among the known surfaces
    // would seem to fit better.
    if (forecast.gap == MotionModel::Gap::bridged && StrainOn(expected, rival.pose) > kDoubtStrain)
      return;
    if (merit(rival) > merit(best) + 2 / count) best = rival;
  };

  constexpr double kDoubtfulShare = 0.95;
  constexpr double kLostShare = 0.75;
  constexpr double kTurnedRoundShare = 0.6;
  constexpr Tolerance kAsExpected{0.05, 0.02};
  if (falls_short(kDoubtfulShare) && !Within(best.pose, expected.pose, kAsExpected)) {
    // The coarse map may have led it astray.
    const Match near = Refine(local_map_.surfaces().fine, probes.fine, expected.pose, expected);
    if (merit(near) > merit(best)) best = near;
  }
  try_rival(forecast.steady);
  if (falls_short(kDoubtfulShare)) try_rival(forecast.contrary);
  const bool was_blind = forecast.gap == MotionModel::Gap::blind;
  if (falls_short(kLostShare) || was_blind) {
    const bool any_heading = falls_short(kTurnedRoundShare) || was_blind;
    const SearchWindow window{.centre = expected.pose,
                              .reach_m = 1.2,
                              .reach_rad = any_heading ? Radians(100) : Radians(30)};
    for (const Peak& peak : SearchExhaustively(local_map_.surfaces().fine.surfels(), probes.coarse,
                                               window, /*cell_m=*/0.15, /*count=*/3)) {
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
  constexpr Tolerance kSamePlace{0.1, 0.08};
  constexpr double kFamiliarShare = 0.6;
  if (remembered_at_ && Within(tracked.middle, *remembered_at_, kSamePlace) &&
      share > kFamiliarShare)
    return;
  local_map_.Add({stamp_s, tracked.middle}, FilledSurfaces(tracked.outline), drift_);
  remembered_at_ = tracked.middle;
  drift_ = {};
}

}  // namespace kelpie
