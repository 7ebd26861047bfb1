#include "mapping/paths/path_shaping.hpp"

#include "mapping/paths/polyline.hpp"

namespace kelpie {
namespace {

// The kernel narrows towards the ends, which keeps them in place.
Vec2 GaussianMean(std::span<const Vec2> points, std::size_t centre, double sigma_points) {
  const std::size_t reach =
      std::min({static_cast<std::size_t>(3 * sigma_points), centre, points.size() - 1 - centre});
  Vec2 sum = points[centre];
  double total = 1;
  for (std::size_t i = 1; i <= reach; ++i) {
    const double weight = std::exp(-0.5 * std::pow(static_cast<double>(i) / sigma_points, 2));
    sum = sum + weight * (points[centre - i] + points[centre + i]);
    total += 2 * weight;
  }
  return 1 / total * sum;
}

}  // namespace

std::vector<Vec2> SmoothPath(std::span<const Vec2> path, const CostMap& costs, double sigma_m) {
  const double step_m = costs.frame().resolution_m;
  const double comfort_m = (costs.options().turning_m + costs.options().safe_min_m) / 2;
  const std::vector<Vec2> points = Resample(path, step_m);
  std::vector<Vec2> smooth = points;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double needed_m = std::min(costs.ClearanceM(points[i]) - step_m / 4, comfort_m);
    double sigma_points = sigma_m / step_m;
    while (sigma_points >= 0.5) {
      const Vec2 mean = GaussianMean(points, i, sigma_points);
      if (costs.IsPassable(costs.frame().CellAt(mean)) && costs.ClearanceM(mean) >= needed_m) {
        smooth[i] = mean;
        break;
      }
      sigma_points /= 1.5;
    }
  }
  return smooth;
}

std::vector<Vec2> ReduceWaypoints(std::span<const Vec2> path, const CostMap& costs) {
  constexpr double kSafetyFactor = 0.9;  // The paper's gamma.
  const auto room_m = [&](Vec2 place) {
    return costs.ClearanceM(place) - costs.options().allowed_min_m;
  };
  std::vector<Vec2> waypoints{path.front()};
  for (std::size_t i = 1; i + 1 < path.size(); ++i) {
    const double allowed_m = kSafetyFactor * std::min(room_m(waypoints.back()), room_m(path[i]));
    if (Distance(waypoints.back(), path[i]) >= allowed_m) waypoints.push_back(path[i]);
  }
  waypoints.push_back(path.back());
  return waypoints;
}

}  // namespace kelpie
