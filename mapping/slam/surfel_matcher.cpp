#include "mapping/slam/surfel_matcher.hpp"

#include <vector>

#include <Eigen/LU>

#include "mapping/scans/outline.hpp"

namespace kelpie {
namespace {

// A probe, and the line on which it should lie: Dot(normal, place) == offset_m.
struct Pairing {
  Vec2 probe;
  Vec2 normal;
  double offset_m;
  double weight;
};

struct NormalEquations {
  Information hessian;
  Eigen::Vector3d gradient;
  double support = 0;
  double weakest_support = 0;
};

void Pair(const SurfelMap& map, std::span<const Surfel> probes, const Pose2& pose,
          std::vector<Pairing>& pairings) {
  const Vec2 turn = Direction(pose.yaw);
  pairings.clear();
  for (const Surfel& probe : probes) {
    if (const auto surface = map.SurfaceNear(Moved(probe, pose.position(), turn))) {
      pairings.push_back(
          {probe.position, surface->normal, Dot(surface->normal, surface->position), probe.weight});
    }
  }
}

// Noise in the normals makes even a plain corridor seem to resist a shift along it. This takes that
// much away, by letting the surfaces slide in their weakest direction. Returns the share of the
// resistance that lies in that direction and is real.
double DiscountNoisyNormals(NormalEquations& equations) {
  constexpr double kNormalVariance = 0.005;
  Information& hessian = equations.hessian;
  const double total = hessian(0, 0) + hessian(1, 1);
  if (total <= 0) return 0;
  const Vec2 along = WeakestDirection(hessian);
  const Eigen::Vector3d weakest(along.x, along.y, 0);
  const Eigen::Vector3d coupling = hessian * weakest;
  const double seeming = weakest.dot(coupling);
  const double spurious = kNormalVariance * total;
  const double real = std::max(0.0, seeming - spurious);
  const double stiffness = seeming + real * seeming / spurious + 1e-9 * total;
  equations.gradient -= coupling * (weakest.dot(equations.gradient) / stiffness);
  hessian -= coupling * coupling.transpose() / stiffness;
  return real / total;
}

NormalEquations Linearise(std::span<const Pairing> pairings, const Pose2& pose, double sigma_m) {
  const Vec2 back = Direction(-pose.yaw);
  const double per_variance = 1 / (sigma_m * sigma_m);
  // Sums in scalars: GCC keeps these in registers, and a matrix not.
  double xx = 0, xy = 0, xa = 0, yy = 0, ya = 0, aa = 0, gx = 0, gy = 0, ga = 0, support = 0;
  for (const Pairing& pairing : pairings) {
    const Vec2 normal = Rotate(pairing.normal, back);
    const double lever_m = Cross(pairing.probe, normal);
    const double error_m =
        Dot(normal, pairing.probe) + Dot(pairing.normal, pose.position()) - pairing.offset_m;
    // Cauchy's weight: a person who walks by pulls little.
    const double fit = 1 / (1 + error_m * error_m * per_variance * pairing.weight);
    const double weight = fit * pairing.weight;
    const Vec2 pull = weight * normal;
    const double torque = weight * lever_m;
    xx += pull.x * normal.x;
    xy += pull.x * normal.y;
    xa += pull.x * lever_m;
    yy += pull.y * normal.y;
    ya += pull.y * lever_m;
    aa += torque * lever_m;
    gx += pull.x * error_m;
    gy += pull.y * error_m;
    ga += torque * error_m;
    support += fit;
  }
  NormalEquations equations{.support = support};
  equations.hessian << xx, xy, xa, xy, yy, ya, xa, ya, aa;
  equations.hessian *= per_variance;
  equations.gradient = per_variance * Eigen::Vector3d(gx, gy, ga);
  equations.weakest_support = support * DiscountNoisyNormals(equations);
  return equations;
}

}  // namespace

Match Refine(const SurfelMap& map, std::span<const Surfel> probes, const Pose2& start,
             const Prior& prior) {
  constexpr int kMaxRounds = 6;
  constexpr int kMaxSteps = 4;
  constexpr double kSigmaCells = 0.3;
  constexpr double kLeastStepCells = 0.01;
  const double sigma_m = kSigmaCells * map.cell_m();
  std::vector<Pairing> pairings;
  pairings.reserve(probes.size());

  Match match{.pose = start};
  for (int round = 0; round < kMaxRounds; ++round) {
    const Pose2 paired_at = match.pose;
    Pair(map, probes, paired_at, pairings);
    for (int i = 0; i < kMaxSteps; ++i) {
      const NormalEquations surfaces = Linearise(pairings, match.pose, sigma_m);
      // The prior is robust too, because odometry can lie.
      const Eigen::Vector3d error = AsVector(Between(prior.pose, match.pose));
      const Information belief =
          prior.information / (1 + error.dot(prior.information * error) / kDoubtStrain);
      const Eigen::Vector3d change =
          -(surfaces.hessian + belief).inverse() * (surfaces.gradient + belief * error);
      const Pose2 step{change.x(), change.y(), change.z()};
      match = {match.pose * step, surfaces.hessian, surfaces.support, surfaces.weakest_support,
               surfaces.support / std::max<std::size_t>(1, pairings.size())};
      if (Displacement(step) < kLeastStepCells * map.cell_m()) break;
    }
    constexpr double kSettledCells = 0.1;
    if (Displacement(Between(paired_at, match.pose)) < kSettledCells * map.cell_m()) break;
  }
  return match;
}

Match MatchFrom(const SurfelPyramid& map, const Probes& probes, const Prior& prior) {
  const Pose2 drawn_in = Refine(map.coarse, probes.coarse, prior.pose, prior).pose;
  return Refine(map.fine, probes.fine, drawn_in, prior);
}

}  // namespace kelpie
