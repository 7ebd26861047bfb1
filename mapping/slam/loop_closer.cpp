#include "mapping/slam/loop_closer.hpp"

#include <algorithm>

#include <Eigen/LU>

#include "mapping/scans/outline.hpp"
#include "mapping/slam/place_matcher.hpp"

namespace kelpie {
namespace {

constexpr int kContext = 3;      // Submaps before or after one that help to recognise it.
constexpr int kRelaxed = 12;     // The newest submaps, which are optimised after each.
constexpr double kOverlapM = 6;  // Submaps whose centres are further apart share little.
constexpr double kSigmas = 4;
constexpr double kSureM = 0.5;  // Matching draws in from this far without a search.
constexpr double kMaxSearchM = 25;

double WeightOf(std::span<const Surfel> surfels) {
  double sum = 1e-9;
  for (const Surfel& surfel : surfels) sum += surfel.weight;
  return sum;
}

bool IsSure(const PoseGraph::Uncertainty& uncertainty) {
  return kSigmas * uncertainty.position_m < kSureM;
}

}  // namespace

void LoopCloser::Add(Submap submap) {
  const int place = graph_.size();
  AddNode(std::move(submap));
  const double strain_before = graph_.Strain(std::max(0, place - kRelaxed));

  const Uncertainties uncertainties = graph_.UncertaintiesOf(place);
  constexpr double kRedundantShare = 0.85;
  MatchWithRecent(place);
  places_[place].redundant = MatchWithOld(place, uncertainties) > kRedundantShare;
  Relax(strain_before);

  if (CloseLoop(place, uncertainties)) {
    MatchWithOld(place, graph_.UncertaintiesOf(place));
    graph_.Optimise(place - kRelaxed);
  }

  if (const int old = place - kRelaxed; old >= 0 && places_[old].redundant) {
    places_[old].surfels = std::vector<Surfel>();
  }
}

void LoopCloser::Finish() {
  graph_.Optimise();
  for (int place = graph_.size() - 1; place > 0; --place) {
    if (!places_[place].surfels.empty()) MatchWithOld(place, graph_.UncertaintiesOf(place));
  }
  graph_.Optimise();
}

Corrections LoopCloser::corrections() const {
  Corrections corrections;
  for (int place = 0; place < graph_.size(); ++place) {
    const auto& [stamp_s, local] = places_[place].origin;
    corrections.map_from_local.push_back({stamp_s, graph_.pose(place) * Inverse(local)});
  }
  return corrections;
}

void LoopCloser::AddNode(Submap submap) {
  Vec2 sum;
  for (const Surfel& surfel : submap.surfels) sum = sum + surfel.weight * surfel.position;
  const Vec2 centre = (1 / WeightOf(submap.surfels)) * sum;
  const Pose2 local = submap.origin.pose;
  places_.push_back({std::move(submap), centre});
  if (places_.size() == 1) {
    graph_.AddNode(local);
  } else {
    const int previous = graph_.size() - 1;
    const Pose2 step = Between(places_[previous].origin.pose, local);
    const Eigen::Matrix3d turn = RotationOf(local.yaw);
    const Eigen::Matrix3d covariance =
        turn.transpose() * (places_[previous].drift.covariance + places_.back().drift.covariance) /
            2 * turn +
        Distortion(previous, previous + 1);
    graph_.AddEdge({.from = previous,
                    .to = graph_.AddNode(graph_.pose(previous) * step),
                    .measured = step,
                    .information = covariance.inverse(),
                    .doubtful = false});
  }
}

// The covariance of the relative pose of two places that comes from neither being quite rigid.
Eigen::Matrix3d LoopCloser::Distortion(int from, int to) const {
  constexpr double kFloorM = 0.01;
  constexpr double kFloorRad = 0.002;
  constexpr double kDisputedShare = 0.25;
  Eigen::Matrix3d covariance = InformationOf(kFloorM, kFloorRad).inverse();
  for (const int place : {from, to}) {
    const Eigen::Vector3d& disputed = places_[place].drift.disputed;
    const double square_m2 = disputed.head<2>().squaredNorm() / 2;
    covariance.diagonal() +=
        kDisputedShare * Eigen::Vector3d(square_m2, square_m2, disputed.z() * disputed.z());
  }
  return covariance;
}

PoseGraph::Edge LoopCloser::EdgeOf(int from, int to, const Match& match) const {
  // The probes of a match share their errors, so it is less sure than their number suggests.
  constexpr double kIndependentShare = 0.25;
  const Information matched = kIndependentShare * match.information;
  // This adds the covariances without inverting `matched`, which is singular in a corridor.
  const Information sum =
      (Information::Identity() + matched * Distortion(from, to)).inverse() * matched;
  return {from, to, match.pose, (sum + sum.transpose()) / 2};
}

double LoopCloser::Separation(int a, int b) const {
  return Distance(graph_.pose(a) * places_[a].centre, graph_.pose(b) * places_[b].centre);
}

void LoopCloser::MatchWithRecent(int place) {
  constexpr int kRecentNeighbours = 2;
  const Probes probes = Probes::Of(places_[place].surfels);
  for (int other = std::max(0, place - kRecentNeighbours); other < place; ++other) {
    SurfelMap known(SurfelPyramid::kFineM);
    known.Add(places_[other].surfels);
    const Prior prior = PriorOf(other, place);
    TieIfSupported(other, place, Refine(known, probes.fine, prior.pose, prior), probes);
  }
}

double LoopCloser::MatchWithOld(int place, const Uncertainties& uncertainties) {
  const std::vector<int> neighbours = ChooseOldNeighbours(place, uncertainties);
  if (neighbours.empty()) return 0;
  const Probes probes = Probes::Of(places_[place].surfels);
  std::vector<Surfel> unseen = probes.coarse;
  for (const int other : neighbours) {
    SurfelPyramid known;
    known.Add(places_[other].surfels);
    const Match match = MatchFrom(known, probes, PriorOf(other, place));
    if (!TieIfSupported(other, place, match, probes)) continue;
    const Vec2 turn = Direction(match.pose.yaw);
    std::erase_if(unseen, [&](const Surfel& probe) {
      return known.fine.SurfaceNear(Moved(probe, match.pose.position(), turn)).has_value();
    });
  }
  return 1 - WeightOf(unseen) / WeightOf(probes.coarse);
}

std::vector<int> LoopCloser::ChooseOldNeighbours(int place,
                                                 const Uncertainties& uncertainties) const {
  constexpr std::size_t kOldNeighbours = 5;
  std::vector<std::pair<double, int>> near;
  for (int other = 0; other < place - kContext; ++other) {
    if (places_[other].surfels.empty() || !IsSure(uncertainties[other])) continue;
    const double separation_m = Separation(place, other);
    if (separation_m < kOverlapM) near.emplace_back(separation_m, other);
  }
  std::ranges::sort(near);
  near.resize(std::min(near.size(), kOldNeighbours));
  std::vector<int> chosen;
  for (const auto& [separation_m, other] : near) {
    if (!graph_.Joined(place, other)) chosen.push_back(other);
  }
  return chosen;
}

Prior LoopCloser::PriorOf(int from, int to) const {
  return {Between(graph_.pose(from), graph_.pose(to)), InformationOf(0.1, 0.05)};
}

bool LoopCloser::TieIfSupported(int from, int to, const Match& match, const Probes& probes) {
  constexpr double kLeastSupport = 30;
  constexpr double kLeastTieShare = 0.15;
  if (match.support < std::max(kLeastSupport, kLeastTieShare * probes.fine.size())) return false;
  graph_.AddEdge(EdgeOf(from, to, match));
  return true;
}

// Optimising the whole graph is dear, so it waits until the newest nodes cannot relieve the strain.
void LoopCloser::Relax(double strain_before) {
  constexpr double kBearableStrain = 150;
  const int first = std::max(0, graph_.size() - 1 - kRelaxed);
  graph_.Optimise(first);
  unrelieved_strain_ += std::max(0.0, graph_.Strain(first) - strain_before);
  if (unrelieved_strain_ < kBearableStrain) return;
  graph_.Optimise();
  unrelieved_strain_ = 0;
}

std::optional<int> LoopCloser::ChooseLoopCandidate(int place,
                                                   const Uncertainties& uncertainties) const {
  std::optional<int> nearest;
  double nearest_m = std::numeric_limits<double>::infinity();
  for (int other = 0; other < place - 2 * kContext; ++other) {
    if (places_[other].surfels.empty() || IsSure(uncertainties[other])) continue;
    const double reach_m = std::min(kMaxSearchM, kSigmas * uncertainties[other].position_m);
    const double gap_m = Separation(place, other) - reach_m;
    if (gap_m < kOverlapM && gap_m < nearest_m) {
      nearest = other;
      nearest_m = gap_m;
    }
  }
  return nearest;
}

bool LoopCloser::CloseLoop(int place, const Uncertainties& uncertainties) {
  const std::optional<int> other = ChooseLoopCandidate(place, uncertainties);
  if (!other) {
    failed_searches_ = 0;
    return false;
  }
  const PoseGraph::Uncertainty& uncertainty = uncertainties[*other];
  // To go on failing where there should be overlap suggests that the graph is surer than it ought.
  constexpr double kWidening = 0.25;
  const double sigmas = kSigmas * std::min(3.0, 1 + kWidening * failed_searches_++);
  const SearchWindow window{.centre = Between(graph_.pose(*other), graph_.pose(place)),
                            .reach_m = std::min(kMaxSearchM, 0.5 + sigmas * uncertainty.position_m),
                            .reach_rad = Radians(2) + sigmas * uncertainty.yaw_rad};
  const std::optional<Match> match = RecognisePlace(
      Surroundings(*other, *other - kContext, *other + kContext),
      Probes::Of(Surroundings(place, place - kContext, place).fine.surfels()), window);
  if (!match) return false;

  const PoseGraph::Edge closure = EdgeOf(*other, place, *match);
  if (Displacement(Between(window.centre, match->pose)) < kSureM / 2) {
    graph_.AddEdge(closure);  // It only bears out what was believed.
  } else if (IsConfirmed(closure) && graph_.TryClosing(closure)) {
    ++loops_closed_;
    unrelieved_strain_ = 0;
  } else {
    return false;
  }
  unconfirmed_.clear();
  failed_searches_ = 0;
  return true;
}

// Whether a closure found from an earlier place would move the map in the same way.
bool LoopCloser::IsConfirmed(const PoseGraph::Edge& closure) {
  constexpr int kRemembered = 12;
  std::erase_if(unconfirmed_, [&](const auto& edge) { return edge.to < closure.to - kRemembered; });
  const Pose2 claimed = graph_.pose(closure.from) * closure.measured;
  const bool confirmed = std::ranges::any_of(unconfirmed_, [&](const PoseGraph::Edge& earlier) {
    const Pose2 since = Between(graph_.pose(earlier.to), graph_.pose(closure.to));
    const Pose2 error = Between(graph_.pose(earlier.from) * earlier.measured * since, claimed);
    return Length(error.position()) < 0.3 + 0.03 * Length(since.position()) &&
           std::abs(error.yaw) < Radians(3);
  });
  unconfirmed_.push_back(closure);
  return confirmed;
}

SurfelPyramid LoopCloser::Surroundings(int place, int first, int last) const {
  SurfelPyramid surroundings;
  for (int other = std::max(0, first); other <= last; ++other) {
    surroundings.Add(places_[other].surfels, Between(graph_.pose(place), graph_.pose(other)));
  }
  return surroundings;
}

}  // namespace kelpie
