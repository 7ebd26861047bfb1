#include "mapping/paths/polyline.hpp"

namespace kelpie {

double LengthOf(std::span<const Vec2> path) {
  double length_m = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length_m += Distance(path[i - 1], path[i]);
  return length_m;
}

double DistanceAlong(std::span<const Vec2> path, Vec2 place) {
  double best_along_m = 0;
  double best_gap_m = Distance(place, path.front());
  double start_m = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Vec2 nearest = NearestOnSegment(place, path[i - 1], path[i]);
    if (const double gap_m = Distance(place, nearest); gap_m < best_gap_m) {
      best_gap_m = gap_m;
      best_along_m = start_m + Distance(path[i - 1], nearest);
    }
    start_m += Distance(path[i - 1], path[i]);
  }
  return best_along_m;
}

Vec2 PointAlong(std::span<const Vec2> path, double distance_m) {
  if (distance_m <= 0) return path.front();
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double length_m = Distance(path[i - 1], path[i]);
    if (distance_m < length_m) return path[i - 1] + distance_m / length_m * (path[i] - path[i - 1]);
    distance_m -= length_m;
  }
  return path.back();
}

std::vector<Vec2> Resample(std::span<const Vec2> path, double step_m) {
  std::vector<Vec2> points;
  double next_m = 0;  // From the start of the present segment.
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double length_m = Distance(path[i - 1], path[i]);
    while (next_m < length_m) {
      points.push_back(path[i - 1] + next_m / length_m * (path[i] - path[i - 1]));
      next_m += step_m;
    }
    next_m -= length_m;
  }
  points.push_back(path.back());
  return points;
}

}  // namespace kelpie
