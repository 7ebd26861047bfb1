#include "mapping/slam/pose_graph.hpp"

#include <algorithm>
#include <limits>
#include <queue>

#include <Eigen/LU>
#include <Eigen/SparseCholesky>

namespace kelpie {
namespace {

double StrainOf(const PoseGraph::Edge& edge, const Eigen::Vector3d& error) {
  return error.dot(edge.information * error);
}

// The lower triangle of the normal equations, three rows for each free node.
class SparseEquations {
 public:
  explicit SparseEquations(int nodes)
      : diagonal_(nodes, Eigen::Matrix3d::Zero()), gradient_(Eigen::VectorXd::Zero(3 * nodes)) {}

  // A node below 0 is fixed.
  void Add(int from, int to, const Eigen::Matrix3d& by_from, const Eigen::Matrix3d& by_to,
           const Information& information, const Eigen::Vector3d& error) {
    const Eigen::Matrix3d from_weighted = by_from.transpose() * information;
    const Eigen::Matrix3d to_weighted = by_to.transpose() * information;
    if (from >= 0) AddOwn(from, from_weighted * by_from, from_weighted * error);
    if (to >= 0) AddOwn(to, to_weighted * by_to, to_weighted * error);
    if (from < 0 || to < 0) return;
    if (to > from) AddBlock(to, from, to_weighted * by_from);
    if (from > to) AddBlock(from, to, from_weighted * by_to);
  }

  // Zero where the equations have no solution.
  Eigen::VectorXd Solve() {
    for (int node = 0; node < std::ssize(diagonal_); ++node) AddBlock(node, node, diagonal_[node]);
    Eigen::SparseMatrix<double> hessian(gradient_.size(), gradient_.size());
    hessian.setFromTriplets(entries_.begin(), entries_.end());
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(hessian);
    if (factors.info() != Eigen::Success) return Eigen::VectorXd::Zero(gradient_.size());
    return -factors.solve(gradient_);
  }

 private:
  void AddOwn(int node, const Eigen::Matrix3d& block, const Eigen::Vector3d& gradient) {
    diagonal_[node] += block;
    gradient_.segment<3>(3 * node) += gradient;
  }

  void AddBlock(int row, int column, const Eigen::Matrix3d& block) {
    for (int i = 0; i < 9; ++i) {
      entries_.emplace_back(3 * row + i % 3, 3 * column + i / 3, block(i % 3, i / 3));
    }
  }

  std::vector<Eigen::Matrix3d> diagonal_;
  std::vector<Eigen::Triplet<double>> entries_;
  Eigen::VectorXd gradient_;
};

}  // namespace

int PoseGraph::AddNode(const Pose2& pose) {
  poses_.push_back(pose);
  links_.emplace_back();
  return size() - 1;
}

void PoseGraph::AddEdge(const Edge& edge) {
  const Eigen::Matrix3d covariance = (edge.information + InformationOf(100, kPi)).inverse();
  Link link{.other = edge.to,
            .edge = static_cast<int>(edges_.size()),
            .variance_m2 = static_cast<float>(covariance(0, 0) + covariance(1, 1)),
            .variance_rad2 = static_cast<float>(covariance(2, 2))};
  links_[edge.from].push_back(link);
  link.other = edge.from;
  links_[edge.to].push_back(link);
  edges_.push_back(edge);
}

bool PoseGraph::Joined(int a, int b) const {
  return std::ranges::find(links_[a], b, &Link::other) != links_[a].end();
}

template <class Visit>
void PoseGraph::ForEachEdgeFrom(int first, Visit visit) const {
  for (int node = first; node < size(); ++node) {
    for (const Link& link : links_[node]) {
      if (link.other > node) continue;
      const Edge& edge = edges_[link.edge];
      const Pose2 relative = Between(poses_[edge.from], poses_[edge.to]);
      visit(edge, AsVector(Between(edge.measured, relative)));
    }
  }
}

double PoseGraph::Strain(int first) const {
  double sum = 0;
  ForEachEdgeFrom(first, [&](const Edge& edge, const Eigen::Vector3d& error) {
    const double strain = StrainOf(edge, error);
    sum += edge.doubtful ? kDoubtStrain * std::log1p(strain / kDoubtStrain) : strain;
  });
  return sum;
}

void PoseGraph::Optimise(int first_free) {
  constexpr int kMaxSteps = 12;
  constexpr double kSettledM = 0.01;
  first_free = std::max(1, first_free);
  if (first_free >= size()) return;
  for (int i = 0; i < kMaxSteps; ++i) {
    const bool moved = Step(first_free) > kSettledM;
    if (!moved) break;
  }
}

double PoseGraph::Step(int first_free) {
  SparseEquations equations(size() - first_free);
  ForEachEdgeFrom(first_free, [&](const Edge& edge, const Eigen::Vector3d& error) {
    const Pose2& from = poses_[edge.from];
    const Vec2 back = Direction(-from.yaw - edge.measured.yaw);
    const Vec2 arm = Rotate(poses_[edge.to].position() - from.position(), back);
    Eigen::Matrix3d by_to;
    by_to << back.x, -back.y, 0, back.y, back.x, 0, 0, 0, 1;
    Eigen::Matrix3d by_from = -by_to;
    by_from(0, 2) = arm.y;
    by_from(1, 2) = -arm.x;
    const double trust = edge.doubtful ? 1 / (1 + StrainOf(edge, error) / kDoubtStrain) : 1;
    equations.Add(edge.from - first_free, edge.to - first_free, by_from, by_to,
                  trust * edge.information, error);
  });

  const Eigen::VectorXd change = equations.Solve();
  for (int node = first_free; node < size(); ++node) {
    const Eigen::Vector3d step = change.segment<3>(3 * (node - first_free));
    Pose2& pose = poses_[node];
    pose = {pose.x + step.x(), pose.y + step.y(), WrapAngle(pose.yaw + step.z())};
  }
  return change.lpNorm<Eigen::Infinity>();
}

bool PoseGraph::TryClosing(Edge edge) {
  constexpr double kMaxAddedStrain = 120;
  const std::vector<Pose2> before = poses_;
  const double strain_before = Strain();
  edge.doubtful = false;  // Doubt would ignore it, as far off as it starts.
  AddEdge(edge);
  Optimise();
  if (Strain() < strain_before + kMaxAddedStrain) {
    edges_.back().doubtful = true;
    return true;
  }
  poses_ = before;
  edges_.pop_back();
  links_[edge.from].pop_back();
  links_[edge.to].pop_back();
  return false;
}

std::vector<PoseGraph::Uncertainty> PoseGraph::UncertaintiesOf(int node) const {
  constexpr double kUnknown = std::numeric_limits<double>::infinity();
  struct Variance {
    double position_m2;
    double yaw_rad2;
  };
  std::vector<Variance> variances(size(), {kUnknown, kUnknown});
  std::priority_queue<std::pair<double, int>> open;  // The least variance first, by its negative.
  variances[node] = {0, 0};
  for (open.emplace(0, node); !open.empty();) {
    const auto [key, nearest] = open.top();
    open.pop();
    const Variance known = variances[nearest];
    if (-key > known.position_m2) continue;
    // An error of heading here swings `node` on an arm this long.
    const Vec2 arm = poses_[nearest].position() - poses_[node].position();
    for (const Link& link : links_[nearest]) {
      const double variance =
          known.position_m2 + link.variance_m2 + link.variance_rad2 * Dot(arm, arm);
      if (variance >= variances[link.other].position_m2) continue;
      variances[link.other] = {variance, known.yaw_rad2 + link.variance_rad2};
      open.emplace(-variance, link.other);
    }
  }
  std::vector<Uncertainty> uncertainties(size());
  std::ranges::transform(variances, uncertainties.begin(), [](const Variance& variance) {
    return Uncertainty{std::sqrt(variance.position_m2), std::sqrt(variance.yaw_rad2)};
  });
  return uncertainties;
}

}  // namespace kelpie
