#include "mapping/slam/loop_search.hpp"

#include <algorithm>

#include "mapping/slam/place_matcher.hpp"

namespace kelpie {
namespace {

constexpr double kMaxReachM = 12;  // Of one window. A larger uncertainty takes several.

// Fills `surfaces` with the places from `first` to `last`, in the frame of `place`.
template <class Surfaces>
void Gather(Surfaces& surfaces, const PoseGraph& graph, std::span<const Place> places, int place,
            int first, int last) {
  surfaces.Clear();
  for (int other = std::max(0, first); other <= last; ++other) {
    surfaces.Add(places[other].surfels, Between(graph.pose(place), graph.pose(other)));
  }
}

// Where the newest place may lie from `other`, as far as that would make them overlap.
SearchWindow WindowFor(const PoseGraph& graph, std::span<const Place> places, int other,
                       const PoseGraph::Uncertainty& uncertainty, double sigmas) {
  const int newest = graph.size() - 1;
  const double reach_m = kDrawInM + sigmas * uncertainty.position_m;
  Pose2 centre = Between(graph.pose(other), graph.pose(newest));
  const Vec2 to_overlap = places[other].centre - centre * places[newest].centre;
  const double share = std::clamp((reach_m - kMaxReachM) / (Length(to_overlap) + 1e-9), 0.0, 1.0);
  centre.x += share * to_overlap.x;
  centre.y += share * to_overlap.y;
  return {centre, std::min(reach_m, kMaxReachM), Radians(2) + sigmas * uncertainty.yaw_rad};
}

// The pose of the newest place if the closure is right.
Pose2 ClaimOf(const PoseGraph& graph, const PoseGraph::Edge& closure) {
  return graph.pose(closure.from) * closure.measured *
         Between(graph.pose(closure.to), graph.pose(graph.size() - 1));
}

}  // namespace

std::optional<Recognition> LoopSearch::Find(const PoseGraph& graph, std::span<const Place> places,
                                            const Uncertainties& uncertainties) {
  constexpr int kRememberedPlaces = 12;
  const int newest = graph.size() - 1;
  std::erase_if(unconfirmed_,
                [&](const auto& edge) { return edge.to < newest - kRememberedPlaces; });
  const std::vector<int> candidates = ChooseCandidates(graph, places, uncertainties);
  if (candidates.empty()) {
    failures_ = 0;
    return std::nullopt;
  }
  // To go on failing where there should be overlap suggests that the graph is surer than it ought.
  // A wide window holds more rivals, though, so the narrow one is tried by turns.
  const double widening = failures_ % 2 == 0 ? 1 : std::min(3.0, 1 + 0.25 * failures_);
  const double sigmas = kSearchSigmas * widening;
  ++failures_;

  Gather(known_.fine, graph, places, newest, newest - kContextPlaces, newest);
  const Probes query = Probes::Of(known_.fine.surfels());
  for (const int other : candidates) {
    Gather(known_, graph, places, other, other - kContextPlaces, other + kContextPlaces);
    const std::optional<Match> match = RecognisePlace(
        known_, query, WindowFor(graph, places, other, uncertainties[other], sigmas));
    if (!match) continue;
    const Pose2 surprise = Between(graph.pose(newest), graph.pose(other) * match->pose);
    const bool as_believed = Displacement(surprise) < kDrawInM / 2;
    if (!as_believed && !IsConfirmed(graph, {other, newest, match->pose})) continue;
    unconfirmed_.clear();
    failures_ = 0;
    return Recognition{other, *match, as_believed};
  }
  return std::nullopt;
}

// The likeliest old place, and a few of the others by turns, so that the work per place is bounded.
std::vector<int> LoopSearch::ChooseCandidates(const PoseGraph& graph, std::span<const Place> places,
                                              const Uncertainties& uncertainties) {
  const int newest = graph.size() - 1;
  const Vec2 believed = CentreOf(graph, places, newest);
  const Vec2 likeliest =
      unconfirmed_.empty() ? believed : ClaimOf(graph, unconfirmed_.back()) * places[newest].centre;
  std::vector<std::pair<double, int>> possible;
  for (int other = 0; other < newest - 2 * kContextPlaces; ++other) {
    if (places[other].surfels.empty() || IsSure(uncertainties[other])) continue;
    const Vec2 centre = CentreOf(graph, places, other);
    if (Distance(centre, believed) < kOverlapM + kSearchSigmas * uncertainties[other].position_m) {
      possible.emplace_back(Distance(centre, likeliest), other);
    }
  }
  std::ranges::sort(possible);

  std::vector<int> apart;
  for (const auto& [distance_m, other] : possible) {
    const Vec2 centre = CentreOf(graph, places, other);
    if (std::ranges::none_of(apart, [&](int chosen) {
          return Distance(centre, CentreOf(graph, places, chosen)) < kMaxReachM;
        })) {
      apart.push_back(other);
    }
  }
  constexpr std::size_t kMaxSearches = 4;
  if (apart.size() <= kMaxSearches) return apart;
  std::vector<int> chosen{apart[0]};
  while (chosen.size() < kMaxSearches) chosen.push_back(apart[1 + turn_++ % (apart.size() - 1)]);
  return chosen;
}

bool LoopSearch::IsConfirmed(const PoseGraph& graph, const PoseGraph::Edge& closure) {
  constexpr double kAgreeM = 0.3;
  constexpr double kDriftShare = 0.03;  // Of the way between the two places.
  constexpr double kAgreeRad = Radians(3);
  const bool confirmed = std::ranges::any_of(unconfirmed_, [&](const PoseGraph::Edge& earlier) {
    const double since_m =
        Distance(graph.pose(earlier.to).position(), graph.pose(closure.to).position());
    const Pose2 error = Between(ClaimOf(graph, earlier), ClaimOf(graph, closure));
    return earlier.to != closure.to && Length(error.position()) < kAgreeM + kDriftShare * since_m &&
           std::abs(error.yaw) < kAgreeRad;
  });
  unconfirmed_.push_back(closure);
  return confirmed;
}

}  // namespace kelpie
