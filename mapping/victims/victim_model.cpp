#include "mapping/victims/victim_model.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

constexpr double kDriftM = 0.4;  // Of the pose, between a confirmation and a later look.

bool Covers(const WarmRegion& region, Vec2 pixel, double margin_px) {
  return pixel.x > region.left - margin_px && pixel.x < region.left + region.width + margin_px &&
         pixel.y > region.top - margin_px && pixel.y < region.top + region.height + margin_px;
}

// How much this picture speaks against a victim whom it should show, from 0 to 1.
float AbsenceShare(const View& view, const HeatCues& cues, const Victim& victim) {
  constexpr double kHidesM = 0.7;
  const Vec2 pixel = view.camera.Project(victim.position).value_or(Vec2{});
  const double px_per_m =
      view.camera.focal_px() / Distance(view.camera.eye(), victim.position.xy());
  const double margin_m =
      victim.uncertainty_m + (victim.state == VictimState::confirmed ? kDriftM : 0);
  float share = 1;
  for (const WarmRegion& region : cues.regions) {
    if (!Covers(region, pixel, margin_m * px_per_m)) continue;
    if (region.height > kHidesM * px_per_m && Covers(region, pixel, 0)) return 0;
    // Warmth that was placed elsewhere leaves some doubt, or a ghost in line with it would stay.
    share = 0.25;
  }
  return share;
}

}  // namespace

void VictimModel::Restore(const Victims& victims) {
  for (Victim victim : victims.victims) {
    victim.uncertainty_m = std::max(0.0F, victim.uncertainty_m - victim.pose_uncertainty_m);
    hypotheses_.emplace_back(options_, victim, corrections_);
    last_id_ = std::max(last_id_, victim.id);
  }
  last_restored_id_ = last_id_;
}

void VictimModel::Add(const View& view, const HeatCues& cues) {
  for (const WarmRegion& region : cues.regions) AddRegion(CluesOf(view, region));
  Doubt(view, cues);
  Tidy(view.stamp_s);
}

void VictimModel::Add(const View& view, const MotionCues& cues) {
  for (const MovingRegion& region : cues.regions) {
    const std::vector<Clue> clues = CluesOf(view, region);
    if (!clues.empty() && clues.front().shape != Clue::Shape::figure) AddRegion(clues);
  }
  Tidy(view.stamp_s);
}

void VictimModel::NoteWalker(Vec2 place) {
  std::erase_if(hypotheses_, [&](const Hypothesis& hypothesis) {
    return hypothesis.MayBeWalker() &&
           Distance(hypothesis.victim().position.xy(), place) < options_.merge_m;
  });
}

void VictimModel::AddRegion(const std::vector<Clue>& clues) {
  for (const Clue& clue : clues) {
    Hypothesis* hypothesis = Match(clue);
    if (hypothesis == nullptr) {
      const Sighting& sighting = clue.sighting;
      const auto explains = [&](const Hypothesis& known) {
        return known.Explains(clue.eye, sighting.position, sighting.farthest_m);
      };
      if (sighting.at_corner && std::ranges::any_of(hypotheses_, explains)) continue;
      const Victim victim{.first_seen_s = clue.stamp_s, .found_autonomously = autonomous_};
      hypothesis = &hypotheses_.emplace_back(options_, victim, corrections_);
    }
    hypothesis->Absorb(clue, corrections_);
  }
}

Hypothesis* VictimModel::Match(const Clue& clue) {
  const auto best = std::ranges::min_element(
      hypotheses_, {}, [&](const Hypothesis& hypothesis) { return hypothesis.Misfit(clue); });
  return best != hypotheses_.end() && best->Misfit(clue) < 1 ? &*best : nullptr;
}

void VictimModel::Doubt(const View& view, const HeatCues& cues) {
  for (Hypothesis& hypothesis : hypotheses_) {
    if (hypothesis.seen_s() == view.stamp_s || !hypothesis.ShouldShowIn(view)) continue;
    hypothesis.Miss(AbsenceShare(view, cues, hypothesis.victim()));
    // Whether the tracks slipped before the mission was resumed is not on record.
    const bool is_restored = hypothesis.victim().id <= last_restored_id_;
    const bool has_drifted =
        2 * (view.uncertainty_m - hypothesis.victim().pose_uncertainty_m) > kDriftM;
    hypothesis.Reconsider(view.stamp_s,
                          /*is_pose_sure=*/!has_slipped_ && !is_restored && !has_drifted);
  }
}

void VictimModel::Tidy(double now_s) {
  for (std::size_t i = hypotheses_.size(); i-- > 0;) {
    const auto explains = [&](const Hypothesis& better) { return better.Explains(hypotheses_[i]); };
    if (hypotheses_[i].IsForgotten(now_s) || std::ranges::any_of(hypotheses_, explains)) {
      hypotheses_.erase(hypotheses_.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }
  MergeTwins();
  for (Hypothesis& hypothesis : hypotheses_) {
    hypothesis.TellApartFrom(hypotheses_);
    if (hypothesis.victim().id == 0 && hypothesis.IsWorthReporting(now_s))
      hypothesis.Name(++last_id_);
  }
}

// Two hypotheses drift together as views improve, or when a loop closes. The more settled stays.
void VictimModel::MergeTwins() {
  const auto rank = [](const Hypothesis& hypothesis) {
    const Victim& victim = hypothesis.victim();
    return std::tuple(victim.reviewed, victim.state != VictimState::possible, victim.id != 0,
                      !hypothesis.is_guess(), -victim.first_seen_s);
  };
  for (std::size_t i = 0; i < hypotheses_.size(); ++i) {
    for (std::size_t j = hypotheses_.size() - 1; j > i; --j) {
      if (!hypotheses_[i].IsTwinOf(hypotheses_[j])) continue;
      if (rank(hypotheses_[j]) > rank(hypotheses_[i])) std::swap(hypotheses_[i], hypotheses_[j]);
      if (hypotheses_[i].victim().id == 0) hypotheses_[i].Name(hypotheses_[j].victim().id);
      hypotheses_.erase(hypotheses_.begin() + static_cast<std::ptrdiff_t>(j));
    }
  }
}

// Air has no direction. Someone already confirmed explains it best, and else the nearest lead.
std::uint32_t VictimModel::Attribute(const Co2Spot& spot, const Grid& map, double now_s) {
  constexpr double kBreathReachM = 2.5;
  constexpr double kOwnWallM = 0.25;
  Hypothesis* best = nullptr;
  std::pair best_rank{true, kBreathReachM};
  for (Hypothesis& hypothesis : hypotheses_) {
    const Victim& victim = hypothesis.victim();
    const Vec2 way = victim.position.xy() - spot.position;
    const std::pair rank{victim.state != VictimState::confirmed, Length(way)};
    if (victim.id == 0 || victim.state == VictimState::rejected || rank.second > kBreathReachM ||
        rank >= best_rank ||
        CastToWall(map, spot.position, Direction(Bearing(way)), rank.second - kOwnWallM,
                   Legs::are_ignored)) {
      continue;
    }
    best = &hypothesis;
    best_rank = rank;
  }
  if (best == nullptr) return 0;
  best->AbsorbBreath(spot, now_s);
  return best->victim().id;
}

void VictimModel::Correct(const Corrections& corrections) {
  corrections_ = corrections;
  for (Hypothesis& hypothesis : hypotheses_) hypothesis.Correct(corrections_);
  MergeTwins();
}

bool VictimModel::Review(std::uint32_t id, VictimState state, double now_s) {
  const auto found = std::ranges::find(
      hypotheses_, id, [](const Hypothesis& hypothesis) { return hypothesis.victim().id; });
  if (id == 0 || found == hypotheses_.end()) return false;
  found->Review(state, now_s);
  return true;
}

std::uint32_t VictimModel::Mark(Vec2 place, double now_s) {
  constexpr float kClickErrorM = 0.3;
  hypotheses_.emplace_back(options_,
                           Victim{.id = ++last_id_,
                                  .state = VictimState::confirmed,
                                  .position = {place.x, place.y, 0},
                                  .uncertainty_m = kClickErrorM,
                                  .seen_from = place,
                                  .first_seen_s = now_s,
                                  .decided_s = now_s,
                                  .reviewed = true,
                                  .evidence = {"marked by the operator"}},
                           corrections_);
  return last_id_;
}

Victims VictimModel::Report(double seen_since_s) const {
  // The best of many views is the luckiest, and the warmth in sight is only a part of a person.
  constexpr float kBestPlacedM = 0.1F;
  Victims report;
  for (const Hypothesis& hypothesis : hypotheses_) {
    if (hypothesis.victim().id != 0 && hypothesis.seen_s() >= seen_since_s) {
      Victim& victim = report.victims.emplace_back(hypothesis.victim());
      victim.uncertainty_m =
          std::max({victim.uncertainty_m, kBestPlacedM, static_cast<float>(hypothesis.SpreadM())}) +
          victim.pose_uncertainty_m;
    }
  }
  std::ranges::sort(report.victims, {}, &Victim::id);
  return report;
}

}  // namespace kelpie
