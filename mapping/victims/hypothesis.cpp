#include "mapping/victims/hypothesis.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace kelpie {
namespace {

constexpr float kMaxSupport = 10;  // So that two seconds of seeing nothing undo any lead.
constexpr float kSupportLostPerView = 0.5;
constexpr float kSupportWorthReporting = 2;
constexpr double kWellPlacedM = 0.15;
constexpr double kStillThereS = 1;
constexpr double kCos60 = 0.5;

// Steeper than the inverse variance: views in a row share their errors, so many poor ones must not
// outweigh a good one.
double WeightOfView(double uncertainty_m) { return std::pow(uncertainty_m, -4); }

bool IsWellPlaced(const Sighting& sighting) {
  return sighting.on_floor || sighting.uncertainty_m <= kWellPlacedM;
}

bool IsRanging(const Sighting& sighting) {
  return IsWellPlaced(sighting) && !sighting.at_corner && !sighting.needs_parallax;
}

}  // namespace

void VictimOptions::Declare(Options options) {
  options.Number("verify_range_m", verify_range_m, {0.5, 8}, "Only a view this close can confirm");
  options.Integer("verify_sightings", verify_sightings, {1, 100}, "How many such views it takes");
  options.Number("verify_s", verify_s, {0, 60}, "For how long they must agree on one place");
  options.Number("merge_m", merge_m, {0.05, 3}, "Sightings this close together are of one thing");
}

void Stay::Add(const Clue& clue, double max_gap_s) {
  constexpr double kSamePlaceM = 0.1;
  const Vec2 place = clue.sighting.position.xy();
  if (!clue.sighting.at_corner && std::exchange(is_guess_, false)) place_ = place;
  if (count_ == 0 || clue.stamp_s - last_s_ > max_gap_s ||
      Distance(place, place_) > kSamePlaceM + 2 * clue.sighting.uncertainty_m) {
    *this = {};
    place_ = place;
    first_s_ = clue.stamp_s;
    is_guess_ = clue.sighting.at_corner;
  }
  if (std::exchange(last_s_, clue.stamp_s) != clue.stamp_s) ++count_;
}

Hypothesis::Hypothesis(const VictimOptions& options, Victim victim, const Corrections& corrections)
    : options_(options),
      victim_(std::move(victim)),
      anchor_(corrections, victim_.first_seen_s, victim_.position.xy()),
      weight_(victim_.uncertainty_m > 0 ? WeightOfView(victim_.uncertainty_m) : 0),
      seen_s_(-INFINITY),
      was_confirmed_(victim_.state == VictimState::confirmed),
      hot_readings_(victim_.state == VictimState::rejected && !victim_.reviewed ? 1 : 0) {}

// Two faces of one thin wall are different places, however near. The operator's mark has no face.
bool Hypothesis::FacesAwayFrom(Vec2 facing) const {
  const bool has_face = victim_.temperature_c != 0 || victim_.moves || !victim_.reviewed;
  return has_face && !nearest_.on_floor && Dot(Direction(victim_.facing_rad), facing) < -kCos60;
}

double Hypothesis::Misfit(const Clue& clue) const {
  const Sighting& sighting = clue.sighting;
  // A person beside a heater must stay a hypothesis of their own.
  const bool differs = clue.heat.warmth == Warmth::hot ? victim_.state == VictimState::confirmed
                                                       : clue.heat.resolved && is_hot();
  if ((differs && !victim_.reviewed) || FacesAwayFrom(sighting.facing)) return INFINITY;
  const double lying_m = sighting.on_floor ? options_.merge_m : 0;  // A body is long.
  return Distance(victim_.position.xy(), sighting.position.xy()) /
         (options_.merge_m + lying_m + std::max(0.0, sighting.uncertainty_m - 0.1));
}

bool Hypothesis::Explains(Vec3 eye, Vec3 guess, double farthest_m) const {
  constexpr double kOffSightM = 0.2;
  constexpr double kOffSightRad = 0.03;
  if (is_guess_ || victim_.uncertainty_m > kWellPlacedM) return false;
  const Vec2 sight = victim_.position.xy() - eye.xy();
  const double range_m = Length(sight);
  const double stretch = range_m / Distance(guess.xy(), eye.xy());
  const double beside_m = Distance(sight, stretch * (guess.xy() - eye.xy()));
  const double above_m = victim_.position.z - std::lerp(eye.z, guess.z, stretch);
  return range_m <= farthest_m && Dot(Direction(victim_.facing_rad), sight) < 0 &&
         std::hypot(beside_m, above_m) < kOffSightM + kOffSightRad * range_m;
}

bool Hypothesis::Explains(const Hypothesis& other) const {
  const Victim& lead = other.victim_;
  return lead.state == VictimState::possible && !other.was_confirmed_ &&
         lead.uncertainty_m > kWellPlacedM && std::isfinite(other.nearest_.range_m) &&
         Explains({lead.seen_from.x, lead.seen_from.y, other.eye_height_m_}, lead.position,
                  other.nearest_.farthest_m);
}

bool Hypothesis::IsTwinOf(const Hypothesis& other) const {
  const Victim& a = victim_;
  const Victim& b = other.victim_;
  const bool is_undecided = a.state == VictimState::possible || b.state == VictimState::possible;
  const bool may_be_person = body_heat_.HasBegun() || other.body_heat_.HasBegun();
  return (a.state == b.state || is_undecided) && !(a.reviewed && b.reviewed) &&
         (is_hot() == other.is_hot() || !may_be_person) &&
         Distance(a.position.xy(), b.position.xy()) <= options_.merge_m &&
         !FacesAwayFrom(Direction(b.facing_rad));
}

void Hypothesis::Absorb(const Clue& clue, const Corrections& corrections) {
  const bool is_figure = clue.shape == Clue::Shape::figure && clue.heat.warmth != Warmth::hot;
  if (is_figure && (was_seen_whole_ || victim_.state != VictimState::possible)) return;
  const bool at_corner = clue.sighting.at_corner;
  if (std::exchange(seen_s_, clue.stamp_s) != clue.stamp_s) {
    victim_.support = std::min(kMaxSupport, victim_.support + (at_corner ? 0.5F : 1));
  }
  // What moves is only a part of what is warm, and so places it less well.
  const bool locates = clue.sense == Clue::Sense::heat || victim_.temperature_c == 0;
  // Views that know the range outrank all that only suppose it.
  if (locates && !ranging_.HasBegun() && !is_ranged_ && IsRanging(clue.sighting)) weight_ = 0;
  const bool is_outranked = at_corner || (is_ranged_ && Disputes(clue.sighting));
  if (!at_corner) placed_s_ = clue.stamp_s;
  if (weight_ == 0 || (locates && !is_outranked)) {
    Locate(clue);
    anchor_ = {corrections, clue.stamp_s, victim_.position.xy()};
  }
  if (!at_corner) NoteRange(clue);
  if (clue.sense == Clue::Sense::movement) {
    NoteMovement(clue);
  } else if (is_figure) {
    if (!at_corner) figure_.Add(clue, kStillThereS);
    victim_.temperature_c = std::max(victim_.temperature_c, clue.heat.peak_c);
    Note("heat",
         fmt::format("{:.0f} °C, and tall enough to be someone standing", victim_.temperature_c));
  } else {
    NoteHeat(clue);
  }
  Judge(clue.stamp_s);
}

// Views in a row share their errors, so the uncertainty never shrinks below the best one's.
void Hypothesis::Locate(const Clue& clue) {
  constexpr double kClippedErrorM = 0.1;  // The centre of what the picture's edge cuts is off.
  constexpr double kViewsRemembered = 10;
  const Sighting& sighting = clue.sighting;
  const double uncertainty_m = sighting.uncertainty_m + (clue.heat.clipped ? kClippedErrorM : 0);
  const double weight = WeightOfView(uncertainty_m);
  const double share = weight / (weight_ + weight);
  if (weight_ > 0 && uncertainty_m <= kWellPlacedM) {
    const Vec2 residual = sighting.position.xy() - victim_.position.xy();
    scatter_m2_ = std::lerp(scatter_m2_, Dot(residual, residual), 1 / kViewsRemembered);
  }
  victim_.uncertainty_m =
      weight_ > 0 ? std::min<double>(victim_.uncertainty_m, uncertainty_m) : uncertainty_m;
  weight_ = std::min(weight_ + weight, kViewsRemembered * WeightOfView(victim_.uncertainty_m));
  victim_.position = {std::lerp(victim_.position.x, sighting.position.x, share),
                      std::lerp(victim_.position.y, sighting.position.y, share),
                      std::lerp(victim_.position.z, sighting.position.z, share)};
  victim_.pose_uncertainty_m =
      std::lerp(victim_.pose_uncertainty_m, clue.pose_uncertainty_m, share);
  extent_m_ = std::lerp(extent_m_, clue.extent_m, share);
  victim_.facing_rad =
      Bearing((1 - share) * Direction(victim_.facing_rad) + share * sighting.facing);
  is_guess_ = sighting.at_corner;
  if (sighting.range_m < nearest_.range_m) {
    nearest_ = sighting;
    eye_height_m_ = clue.eye.z;
    victim_.seen_from = clue.eye.xy();
  }
}

bool Hypothesis::Disputes(const Sighting& sighting) const {
  return sighting.needs_parallax &&
         Distance(sighting.position.xy(), victim_.position.xy()) > kWellPlacedM;
}

// What lies further back stays in line with this place only from one direction.
void Hypothesis::NoteRange(const Clue& clue) {
  constexpr double kParallaxRad = Radians(15);
  constexpr int kRangingViews = 3;  // One or two may be a mixed pixel's.
  const Sighting& sighting = clue.sighting;
  if (!IsWellPlaced(sighting)) return;
  if (!first_eye_ || Disputes(sighting)) first_eye_ = clue.eye.xy();
  const Vec2 place = sighting.position.xy();
  const double parallax_rad =
      WrapAngle(Bearing(place - clue.eye.xy()) - Bearing(place - *first_eye_));
  if (IsRanging(sighting)) ranging_.Add(clue);
  is_ranged_ = is_ranged_ || ranging_.Lasts(std::min(kRangingViews, options_.verify_sightings)) ||
               std::abs(parallax_rad) > kParallaxRad;
}

// One warm region can be put in two places. Only a picture that shows both makes them two people.
void Hypothesis::TellApartFrom(std::span<const Hypothesis> all) {
  is_contested_ = false;
  for (const Hypothesis& other : all) {
    const Victim& rival = other.victim_;
    if (&other == this || rival.state != VictimState::confirmed || rival.reviewed ||
        Distance(rival.position.xy(), victim_.position.xy()) > 2 * options_.merge_m ||
        FacesAwayFrom(Direction(rival.facing_rad))) {
      continue;
    }
    was_seen_apart_ = was_seen_apart_ || placed_s_ == other.placed_s_;
    is_contested_ = !was_seen_apart_;
  }
}

// A small or far thing reads cool. So too much heat counts from any range, but a person's
// temperature only from close by.
void Hypothesis::NoteHeat(const Clue& clue) {
  const WarmRegion& heat = clue.heat;
  warmth_.Add(clue);
  was_seen_whole_ = was_seen_whole_ || clue.shape == Clue::Shape::whole;
  if (clue.sighting.at_corner && !is_guess_) return;
  victim_.temperature_c = std::max(victim_.temperature_c, heat.peak_c);
  // A view that places it poorly would confirm one person in several places.
  const bool is_close = clue.sighting.range_m <= options_.verify_range_m &&
                        IsWellPlaced(clue.sighting) && !Disputes(clue.sighting);
  if (!clue.sighting.at_corner && heat.warmth == Warmth::hot) ++hot_readings_;
  if (!clue.sighting.at_corner && heat.resolved && is_close && was_seen_whole_) {
    read_true_.Add(clue);
    if (heat.warmth == Warmth::body) body_heat_.Add(clue);
  }
  if (read_true_.HasBegun()) {
    Note("heat",
         fmt::format("{:.1f} °C, read from {:.1f} m", victim_.temperature_c, nearest_.range_m));
  } else if (victim_.state == VictimState::possible || is_hot()) {
    Note("heat",
         fmt::format("at least {:.0f} °C, not yet read from close by", victim_.temperature_c));
  }
}

void Hypothesis::NoteMovement(const Clue& clue) {
  constexpr double kAloneS = 0.7;
  movement_.Add(clue);
  // With no warmth to go by, it takes longer to tell it from a passing shadow.
  const bool is_sure =
      victim_.temperature_c != 0 ? movement_.Lasts(2) : movement_.Lasts(4, kAloneS);
  if (!is_sure || std::exchange(victim_.moves, true)) return;
  Note("movement",
       fmt::format("seen from {:.1f} m while the robot stood still", clue.sighting.range_m));
}

void Hypothesis::AbsorbBreath(const Co2Spot& spot, double now_s) {
  if (spot.excess_ppm <= victim_.co2_excess_ppm) return;
  victim_.co2_excess_ppm = spot.excess_ppm;
  Note("CO2", fmt::format("{:.0f} ppm above the building's air, {:.1f} m away", spot.excess_ppm,
                          Distance(spot.position, victim_.position.xy())));
  Judge(now_s);
}

// Body heat confirms by itself. Otherwise it takes two of three: some warmth, movement and breath.
void Hypothesis::Judge(double now_s) {
  constexpr int kHotReadingsToReject = 2;
  if (victim_.state != VictimState::possible) return;
  const auto holds = [&](const Stay& stay) {
    return stay.Lasts(options_.verify_sightings, options_.verify_s);
  };
  const bool breathes = victim_.co2_excess_ppm > 0;
  if (hot_readings_ >= kHotReadingsToReject) {
    Decide(VictimState::rejected, now_s, "too hot for a person");
  } else if (is_hot() || is_guess_ || !is_ranged_ || is_contested_) {
    return;
  } else if (holds(body_heat_)) {
    Decide(VictimState::confirmed, now_s, "body heat that stays in one place");
  } else if (holds(read_true_) && (victim_.moves || breathes)) {
    Decide(VictimState::confirmed, now_s,
           "cooler than a person should be, but shows signs of life");
  } else if (victim_.moves && breathes) {
    Decide(VictimState::confirmed, now_s, "movement and breath");
  }
}

void Hypothesis::Decide(VictimState state, double now_s, std::string_view reason) {
  victim_.state = state;
  victim_.decided_s = now_s;
  was_confirmed_ = was_confirmed_ || state == VictimState::confirmed;
  Note("verdict", reason);
}

void Hypothesis::Note(std::string_view topic, std::string_view text) {
  std::vector<std::string>& lines = victim_.evidence;
  const auto find = [&](std::string_view wanted) {
    return std::ranges::find_if(lines,
                                [&](const std::string& line) { return line.starts_with(wanted); });
  };
  auto line = find(topic);
  if (line == lines.end()) line = lines.emplace(find("verdict"));  // The verdict stays last.
  *line = fmt::format("{}: {}", topic, text);
}

bool Hypothesis::ShouldShowIn(const View& view) const {
  constexpr double kSureRangeM = 3;
  constexpr double kMarginShare = 1.0 / 16;
  if (victim_.reviewed || victim_.state == VictimState::rejected || victim_.temperature_c == 0) {
    return false;
  }
  const Vec2 place = victim_.position.xy();
  const Vec2 sight = place - view.camera.eye();
  const double range_m = Length(sight);
  const bool is_oblique = Dot(Direction(victim_.facing_rad), sight) > -kCos60 * range_m;
  return range_m <= kSureRangeM && (nearest_.on_floor || !is_oblique) &&
         view.camera.Frames(victim_.position, kMarginShare * view.camera.optics().width) &&
         HasSightOf(view, place) && !view.IsHidden(victim_.position) && !view.IsScreened(place);
}

void Hypothesis::Miss(float share) {
  // Someone once confirmed is only doubted by pictures that show no warmth near them at all.
  if (was_confirmed_ && share < 1) return;
  victim_.support = std::max(0.0F, victim_.support - share * kSupportLostPerView);
  if (share == 1) figure_ = read_true_ = body_heat_ = {};
}

void Hypothesis::Reconsider(double now_s, bool is_pose_sure) {
  if (victim_.support > 0 || victim_.state != VictimState::confirmed) return;
  if (is_pose_sure) {
    Decide(VictimState::possible, now_s, "was confirmed, but no longer there at a later look");
  } else {
    Note("place", "in doubt: missed at a later look, but the robot may have lost its own place");
  }
}

bool Hypothesis::IsWorthReporting(double now_s) const {
  // On the way the robot nearly always gets a view that settles which guess is right.
  constexpr double kGuessWaitsS = 3;
  constexpr double kStandingS = 2;
  if (victim_.state != VictimState::possible) return true;
  if (is_guess_ && now_s - victim_.first_seen_s < kGuessWaitsS) return false;
  return victim_.support >= kSupportWorthReporting &&
         (warmth_.Lasts(2) || victim_.moves ||
          figure_.Lasts(options_.verify_sightings, kStandingS));
}

// What was once confirmed stays on the list: the person may have moved only a little.
bool Hypothesis::IsForgotten(double now_s) const {
  if (victim_.state != VictimState::possible || was_confirmed_) return false;
  const bool has_passed = victim_.id == 0 && !warmth_.HasBegun() && !victim_.moves &&
                          now_s - seen_s_ > 3 * kStillThereS;
  return victim_.support <= 0 || has_passed;
}

bool Hypothesis::MayBeWalker() const {
  return victim_.state == VictimState::possible && !was_confirmed_ && !victim_.reviewed &&
         !was_seen_whole_ && (figure_.HasBegun() || !warmth_.HasBegun());
}

void Hypothesis::Review(VictimState state, double now_s) {
  if (std::exchange(victim_.state, state) != state) victim_.decided_s = now_s;
  victim_.reviewed = true;
  Note("verdict",
       state == VictimState::confirmed ? "confirmed by the operator" : "rejected by the operator");
}

void Hypothesis::Correct(const Corrections& corrections) {
  const Vec2 place = anchor_.InMap(corrections);
  const Vec2 shift = place - victim_.position.xy();
  victim_.seen_from = victim_.seen_from + shift;
  if (first_eye_) first_eye_ = *first_eye_ + shift;
  victim_.position = {place.x, place.y, victim_.position.z};
}

}  // namespace kelpie
