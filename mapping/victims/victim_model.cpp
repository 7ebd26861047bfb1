#include "mapping/victims/victim_model.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

constexpr float kMaxSupport = 10;  // So that two seconds of seeing nothing undo any lead.
constexpr float kSupportLostPerView = 0.5;
constexpr float kSupportWorthReporting = 2;

// Two faces of one thin wall are different places, however near.
bool FaceApart(const Victim& victim, Vec2 facing) {
  return victim.temperature_c != 0 && Dot(Direction(victim.facing_rad), facing) < -0.5;
}

bool IsInPlainView(const View& view, const Victim& victim) {
  constexpr double kSureRangeM = 3;
  constexpr double kMarginPx = 10;
  const Vec2 sight = victim.position.xy() - view.camera.eye();
  const double range_m = Length(sight);
  if (range_m > kSureRangeM || !view.camera.Frames(victim.position, kMarginPx) ||
      Dot(Direction(victim.facing_rad), sight) > -0.5 * range_m) {
    return false;
  }
  const auto wall = CastToWall(*view.map, view.camera.eye(), 1 / range_m * sight, kSureRangeM + 1);
  return wall && wall->range_m > range_m - 0.15 && !view.IsScreened(victim.position.xy());
}

bool ShowsWarmthAt(const HeatCues& cues, Vec2 pixel, double margin_px) {
  return std::ranges::any_of(cues.regions, [&](const WarmRegion& region) {
    return pixel.x > region.left - margin_px && pixel.x < region.left + region.width + margin_px &&
           pixel.y > region.top - margin_px && pixel.y < region.top + region.height + margin_px;
  });
}

}  // namespace

void VictimOptions::Declare(Options options) {
  options.Number("verify_range_m", verify_range_m, {0.5, 8}, "Only a view this close can confirm");
  options.Integer("verify_sightings", verify_sightings, {1, 100}, "How many such views it takes");
  options.Number("person_min_c", person_min_c, {0, 45}, "The coolest reading of a person");
  options.Number("person_max_c", person_max_c, {person_min_c, 100}, "Anything hotter is no person");
  options.Number("merge_m", merge_m, {0.05, 3}, "Sightings this close together are of one thing");
}

void VictimModel::Restore(const Victims& victims) {
  for (const Victim& victim : victims.victims) {
    hypotheses_.push_back({.victim = victim,
                           .anchor = {corrections_, victim.first_seen_s, victim.position.xy()},
                           .weight = std::pow(std::max(0.01F, victim.uncertainty_m), -4)});
    last_id_ = std::max(last_id_, victim.id);
  }
}

void VictimModel::Add(const View& view, const HeatCues& cues) {
  for (const WarmRegion& region : cues.regions) {
    const auto sightings = PlaceOnMap(view, {region.centre_x, region.centre_y}, region.width);
    const bool is_explained = std::ranges::any_of(sightings, [&](const Sighting& sighting) {
      const Hypothesis* known = Match(sighting, region);
      return known != nullptr && known->victim.state != VictimState::possible;
    });
    for (const Sighting& sighting : sightings) {
      if (sighting.at_corner && is_explained) continue;
      Hypothesis* hypothesis = Match(sighting, region);
      if (hypothesis == nullptr) {
        hypothesis =
            &hypotheses_.emplace_back(Hypothesis{.victim = {.first_seen_s = view.stamp_s}});
      }
      Absorb(*hypothesis, view, sighting, region);
    }
  }
  Doubt(view, cues);
  MergeTwins();
}

VictimModel::Hypothesis* VictimModel::Match(const Sighting& sighting, const WarmRegion& region) {
  const bool is_hot = region.peak_c > options_.person_max_c;
  Hypothesis* best = nullptr;
  double best_share = 1;  // Of the distance allowed.
  for (Hypothesis& hypothesis : hypotheses_) {
    const Victim& victim = hypothesis.victim;
    // A person beside a heater must stay a hypothesis of their own.
    const bool differs = is_hot ? victim.state == VictimState::confirmed
                                : region.resolved && hypothesis.hot_readings > 0;
    if ((differs && !victim.reviewed) || FaceApart(victim, sighting.facing)) continue;
    const double allowed_m = options_.merge_m + std::max(0.0, sighting.uncertainty_m - 0.1);
    const double share = Distance(victim.position.xy(), sighting.position.xy()) / allowed_m;
    if (share < best_share) {
      best_share = share;
      best = &hypothesis;
    }
  }
  return best;
}

void VictimModel::Absorb(Hypothesis& hypothesis, const View& view, const Sighting& sighting,
                         const WarmRegion& region) {
  Victim& victim = hypothesis.victim;
  if (std::exchange(hypothesis.seen_s, view.stamp_s) != view.stamp_s) {
    victim.support = std::min(kMaxSupport, victim.support + (sighting.at_corner ? 0.5F : 1));
  }
  if (victim.id == 0 && victim.support >= kSupportWorthReporting) victim.id = ++last_id_;
  if (sighting.at_corner && hypothesis.weight > 0) return;

  // Views in a row share their errors, so many poor ones must not outweigh a good one, nor shrink
  // the uncertainty below the best one's.
  const double uncertainty_m = sighting.uncertainty_m + (region.clipped ? 0.1 : 0);
  const double weight = std::pow(uncertainty_m, -4);
  const double share = weight / (hypothesis.weight + weight);
  victim.uncertainty_m =
      hypothesis.weight > 0 ? std::min<double>(victim.uncertainty_m, uncertainty_m) : uncertainty_m;
  hypothesis.weight = std::min(hypothesis.weight + weight, 10 * std::pow(victim.uncertainty_m, -4));
  victim.position = {std::lerp(victim.position.x, sighting.position.x, share),
                     std::lerp(victim.position.y, sighting.position.y, share),
                     std::lerp(victim.position.z, sighting.position.z, share)};
  victim.facing_rad = Bearing((1 - share) * Direction(victim.facing_rad) + share * sighting.facing);
  hypothesis.anchor = {corrections_, view.stamp_s, victim.position.xy()};
  if (sighting.range_m < hypothesis.best_range_m) {
    hypothesis.best_range_m = sighting.range_m;
    victim.seen_from = view.camera.eye();
  }
  victim.temperature_c = std::max(victim.temperature_c, region.peak_c);
  if (!sighting.at_corner) Judge(hypothesis, view.stamp_s, sighting, region);
}

// A small or far thing reads cool. So too much heat counts from any range, but a person's
// temperature only from close by.
void VictimModel::Judge(Hypothesis& hypothesis, double stamp_s, const Sighting& sighting,
                        const WarmRegion& region) const {
  constexpr int kHotReadingsToReject = 2;
  Victim& victim = hypothesis.victim;
  if (victim.state != VictimState::possible) return;
  if (region.peak_c > options_.person_max_c) {
    if (++hypothesis.hot_readings < kHotReadingsToReject) return;
    victim.state = VictimState::rejected;
    victim.decided_s = stamp_s;
    victim.evidence.push_back(fmt::format("{:.0f} °C is too hot for a person", region.peak_c));
  } else if (region.resolved && region.peak_c >= options_.person_min_c &&
             sighting.range_m <= options_.verify_range_m && hypothesis.hot_readings == 0) {
    if (++hypothesis.person_readings < options_.verify_sightings) return;
    victim.state = VictimState::confirmed;
    victim.decided_s = stamp_s;
    victim.evidence.push_back(fmt::format("body heat: {:.1f} °C, read {} times, last from {:.1f} m",
                                          region.peak_c, hypothesis.person_readings,
                                          sighting.range_m));
  }
}

void VictimModel::Doubt(const View& view, const HeatCues& cues) {
  for (Hypothesis& hypothesis : hypotheses_) {
    Victim& victim = hypothesis.victim;
    if (victim.state != VictimState::possible || hypothesis.seen_s == view.stamp_s) continue;
    if (!IsInPlainView(view, victim)) continue;
    const double margin_px = victim.uncertainty_m * view.camera.focal_px() /
                             Distance(view.camera.eye(), victim.position.xy());
    // Warmth that was placed elsewhere leaves some doubt too, or a ghost in line with it would
    // stay.
    const bool is_warm = ShowsWarmthAt(cues, *view.camera.Project(victim.position), margin_px);
    victim.support -= is_warm ? kSupportLostPerView / 4 : kSupportLostPerView;
  }
  std::erase_if(hypotheses_, [](const Hypothesis& hypothesis) {
    return hypothesis.victim.state == VictimState::possible && hypothesis.victim.support <= 0;
  });
}

// Two hypotheses drift together as views improve, or when a loop closes. The more settled stays.
void VictimModel::MergeTwins() {
  const auto rank = [](const Hypothesis& h) {
    return std::tuple(h.victim.reviewed, h.victim.state != VictimState::possible,
                      -h.victim.first_seen_s);
  };
  for (std::size_t i = 0; i < hypotheses_.size(); ++i) {
    for (std::size_t j = hypotheses_.size() - 1; j > i; --j) {
      const Victim& a = hypotheses_[i].victim;
      const Victim& b = hypotheses_[j].victim;
      const bool is_undecided =
          a.state == VictimState::possible || b.state == VictimState::possible;
      const bool one_is_hot =
          (hypotheses_[i].hot_readings > 0) != (hypotheses_[j].hot_readings > 0);
      const bool may_be_person =
          hypotheses_[i].person_readings + hypotheses_[j].person_readings > 0;
      if ((a.state != b.state && !is_undecided) || (one_is_hot && may_be_person) ||
          (a.reviewed && b.reviewed) ||
          Distance(a.position.xy(), b.position.xy()) > options_.merge_m ||
          FaceApart(a, Direction(b.facing_rad))) {
        continue;
      }
      if (rank(hypotheses_[j]) > rank(hypotheses_[i])) std::swap(hypotheses_[i], hypotheses_[j]);
      if (hypotheses_[i].victim.id == 0) hypotheses_[i].victim.id = hypotheses_[j].victim.id;
      hypotheses_.erase(hypotheses_.begin() + static_cast<std::ptrdiff_t>(j));
    }
  }
}

void VictimModel::Correct(const Corrections& corrections) {
  corrections_ = corrections;
  for (Hypothesis& hypothesis : hypotheses_) {
    Victim& victim = hypothesis.victim;
    const Vec2 place = hypothesis.anchor.InMap(corrections_);
    victim.seen_from = victim.seen_from + (place - victim.position.xy());
    victim.position = {place.x, place.y, victim.position.z};
  }
  MergeTwins();
}

bool VictimModel::Review(std::uint32_t id, VictimState state, double now_s) {
  const auto found =
      std::ranges::find(hypotheses_, id, [](const Hypothesis& h) { return h.victim.id; });
  if (id == 0 || found == hypotheses_.end()) return false;
  Victim& victim = found->victim;
  if (std::exchange(victim.state, state) != state) victim.decided_s = now_s;
  victim.reviewed = true;
  victim.evidence.emplace_back(state == VictimState::confirmed ? "confirmed by the operator"
                                                               : "rejected by the operator");
  return true;
}

std::uint32_t VictimModel::Mark(Vec2 place, double now_s) {
  constexpr float kClickErrorM = 0.3;
  hypotheses_.push_back({.victim = {.id = ++last_id_,
                                    .state = VictimState::confirmed,
                                    .position = {place.x, place.y, 0},
                                    .uncertainty_m = kClickErrorM,
                                    .seen_from = place,
                                    .first_seen_s = now_s,
                                    .decided_s = now_s,
                                    .reviewed = true,
                                    .evidence = {"marked by the operator"}},
                         .anchor = {corrections_, now_s, place},
                         .weight = std::pow(kClickErrorM, -4)});
  return last_id_;
}

Victims VictimModel::Report() const {
  Victims report;
  for (const Hypothesis& hypothesis : hypotheses_) {
    if (hypothesis.victim.id == 0) continue;
    Victim& victim = report.victims.emplace_back(hypothesis.victim);
    if (victim.state == VictimState::possible && victim.evidence.empty()) {
      victim.evidence.push_back(fmt::format(
          "warm, at least {:.0f} °C; not yet verified from close by", victim.temperature_c));
    }
  }
  std::ranges::sort(report.victims, {}, &Victim::id);
  return report;
}

}  // namespace kelpie
