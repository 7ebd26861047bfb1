#include "mapping/slam/loop_closer.hpp"

#include <algorithm>

#include <Eigen/LU>

namespace kelpie {
namespace {

constexpr int kRelaxed = 12;  // The newest submaps, which are optimised after each.

double WeightOf(std::span<const Surfel> surfels) {
  double sum = 1e-9;
  for (const Surfel& surfel : surfels) sum += surfel.weight;
  return sum;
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

  const std::optional<Recognition> found = search_.Find(graph_, places_, uncertainties);
  if (found && CloseLoop(place, *found)) TieAlongLoop(place, *found);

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

void LoopCloser::MatchWithRecent(int place) {
  constexpr int kRecentNeighbours = 2;
  const Probes probes = Probes::Of(places_[place].surfels);
  for (int other = std::max(0, place - kRecentNeighbours); other < place; ++other) {
    known_.fine.Clear();
    known_.fine.Add(places_[other].surfels);
    const Prior prior = PriorOf(other, place);
    TieIfSupported(other, place, Refine(known_.fine, probes.fine, prior.pose, prior), probes);
  }
}

double LoopCloser::MatchWithOld(int place, const Uncertainties& uncertainties) {
  const std::vector<int> neighbours = ChooseOldNeighbours(place, uncertainties);
  if (neighbours.empty()) return 0;
  const Probes probes = Probes::Of(places_[place].surfels);
  std::vector<Surfel> unseen = probes.coarse;
  for (const int other : neighbours) {
    known_.Clear();
    known_.Add(places_[other].surfels);
    const Match match = MatchFrom(known_, probes, PriorOf(other, place));
    if (!TieIfSupported(other, place, match, probes)) continue;
    const Vec2 turn = Direction(match.pose.yaw);
    std::erase_if(unseen, [&](const Surfel& probe) {
      return known_.fine.SurfaceNear(Moved(probe, match.pose.position(), turn)).has_value();
    });
  }
  return 1 - WeightOf(unseen) / WeightOf(probes.coarse);
}

std::vector<int> LoopCloser::ChooseOldNeighbours(int place,
                                                 const Uncertainties& uncertainties) const {
  constexpr std::size_t kOldNeighbours = 5;
  std::vector<std::pair<double, int>> near;
  for (int other = 0; other < place - kContextPlaces; ++other) {
    if (places_[other].surfels.empty() || !IsSure(uncertainties[other])) continue;
    const double separation_m =
        Distance(CentreOf(graph_, places_, place), CentreOf(graph_, places_, other));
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

bool LoopCloser::CloseLoop(int place, const Recognition& found) {
  const PoseGraph::Edge closure = EdgeOf(found.place, place, found.match);
  if (found.as_believed) {
    graph_.AddEdge(closure);
    return true;
  }
  if (!graph_.TryClosing(closure)) return false;
  ++loops_closed_;
  unrelieved_strain_ = 0;
  return true;
}

// A loop is believed only after a while, in which the places before went untied too.
void LoopCloser::TieAlongLoop(int place, const Recognition& found) {
  const int first = std::max(1, found.as_believed ? place : place - 2 * kContextPlaces);
  for (int recent = place; recent >= first; --recent) {
    Uncertainties uncertainties = graph_.UncertaintiesOf(recent);
    // Two runs of places were recognised, though the closure joins only one of each. Where those
    // two lie in a plain corridor, the graph alone would stay unsure about all the others.
    if (recent >= place - kContextPlaces) {
      std::fill(uncertainties.begin() + std::max(0, found.place - kContextPlaces),
                uncertainties.begin() + found.place + kContextPlaces + 1, PoseGraph::Uncertainty{});
    }
    MatchWithOld(recent, uncertainties);
  }
  graph_.Optimise(place - kRelaxed);
}

}  // namespace kelpie
