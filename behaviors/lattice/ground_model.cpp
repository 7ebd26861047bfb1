#include "behaviors/lattice/ground_model.hpp"

#include <array>

#include "behaviors/lattice/force_angle.hpp"
#include "schemas/geometry/resting_plane.hpp"

namespace kelpie {
namespace {

constexpr int kSamplesAcross = 6;

// Anticlockwise. The points must be in order of x, and then of y.
std::vector<Vec3> ConvexHull(std::span<const Vec3> points) {
  std::vector<Vec3> hull;
  const auto add_half = [&](auto first, const auto& last) {
    const std::size_t start = hull.size();
    for (; first != last; ++first) {
      while (hull.size() >= start + 2 && Cross((hull.back() - hull[hull.size() - 2]).xy(),
                                               (*first - hull.back()).xy()) < 1e-9) {
        hull.pop_back();
      }
      hull.push_back(*first);
    }
    if (hull.size() > start) hull.pop_back();
  };
  add_half(points.begin(), points.end());
  add_half(points.rbegin(), points.rend());
  return hull;
}

double LevelMeasure(const Body& body) {
  const double x = body.length_m / 2;
  const double y = body.width_m / 2;
  const std::array<Vec3, 4> corners{{{x, y, 0}, {-x, y, 0}, {-x, -y, 0}, {x, -y, 0}}};
  return ForceAngle(corners, {0, 0, body.centre_of_mass_m});
}

}  // namespace

void StabilityOptions::Declare(Options options) {
  options.Number("least_margin", least_margin, {0.001, 0.99},
                 "Of the stability on level ground; no path has less");
  options.Number("margin_weight", margin_weight, {0, 100},
                 "Extra cost of travel at half that stability");
  options.Number("roll_weight_per_deg", roll_weight_per_deg, {0, 10},
                 "Extra cost of travel across a slope");
  options.Number("roughness_weight_per_m", roughness_weight_per_m, {0, 1000},
                 "And over gaps under the tracks");
}

GroundModel::GroundModel(const TerrainMap& terrain, const Body& body,
                         const StabilityOptions& options)
    : body_(body), options_(options), frame_(terrain.frame), level_measure_(LevelMeasure(body)) {
  for (int index = 0; index < std::ssize(terrain.kinds); ++index) {
    heights_m_.push_back(static_cast<float>(HeightAt(terrain, frame_.CellOf(index)).value_or(NAN)));
  }
  FillUnknown();
  FindFlats();
}

void GroundModel::FillUnknown() {
  std::vector<int> known;
  for (int index = 0; index < std::ssize(heights_m_); ++index) {
    if (!std::isnan(heights_m_[index])) known.push_back(index);
  }
  if (known.empty()) std::ranges::fill(heights_m_, 0);
  for (std::size_t next = 0; next < known.size(); ++next) {
    for (const Cell step : {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
      const Cell near = frame_.CellOf(known[next]) + step;
      if (!frame_.Contains(near) || !std::isnan(heights_m_[frame_.Index(near)])) continue;
      heights_m_[frame_.Index(near)] = heights_m_[known[next]];
      known.push_back(frame_.Index(near));
    }
  }
}

void GroundModel::FindFlats() {
  constexpr float kNoiseM = 0.035F;
  const int reach = static_cast<int>(body_.TurningRadiusM() / frame_.resolution_m) + 1;
  // The extremes within reach along the rows, and then of those along the columns.
  std::vector<std::pair<float, float>> spans;
  spans.reserve(heights_m_.size());
  for (const float height_m : heights_m_) spans.emplace_back(height_m, height_m);
  for (const Cell way : {Cell{1, 0}, {0, 1}}) {
    const std::vector<std::pair<float, float>> narrow = spans;
    for (int index = 0; index < std::ssize(spans); ++index) {
      const Cell cell = frame_.CellOf(index);
      for (int away = -reach; away <= reach; ++away) {
        const Cell near = cell + Cell{away * way.x, away * way.y};
        if (!frame_.Contains(near)) continue;
        const auto [low_m, high_m] = narrow[frame_.Index(near)];
        spans[index] = {std::min(spans[index].first, low_m), std::max(spans[index].second, high_m)};
      }
    }
  }
  for (const auto& [low_m, high_m] : spans) flat_.push_back(high_m - low_m < kNoiseM);
}

bool GroundModel::IsFlatAt(Vec2 place) const {
  const Cell cell = frame_.CellAt(place);
  return !frame_.Contains(cell) || flat_[frame_.Index(cell)];
}

// Blended between the cells' centres, or a ramp would be a flight of small steps.
double GroundModel::HeightM(Vec2 place) const {
  const Vec2 cells = 1 / frame_.resolution_m * (place - frame_.origin) - Vec2{0.5, 0.5};
  const Vec2 inside{std::clamp(cells.x, 0.0, frame_.width - 1.0),
                    std::clamp(cells.y, 0.0, frame_.height - 1.0)};
  const Cell low{static_cast<int>(inside.x), static_cast<int>(inside.y)};
  const auto along_row = [&](int y) {
    const double left_m = heights_m_[frame_.Index({low.x, y})];
    const double right_m = heights_m_[frame_.Index({std::min(low.x + 1, frame_.width - 1), y})];
    return left_m + (inside.x - low.x) * (right_m - left_m);
  };
  const double lower_m = along_row(low.y);
  return lower_m +
         (inside.y - low.y) * (along_row(std::min(low.y + 1, frame_.height - 1)) - lower_m);
}

Poise GroundModel::SetDownAt(const Pose2& pose) const {
  if (heights_m_.empty()) return {};
  const Vec2 heading = Direction(pose.yaw);
  std::array<Vec3, std::size_t{kSamplesAcross} * kSamplesAcross> ground;
  for (int i = 0; i < std::ssize(ground); ++i) {
    const Cell sample{i / kSamplesAcross, i % kSamplesAcross};
    const Vec2 point{body_.length_m * (sample.x / (kSamplesAcross - 1.0) - 0.5),
                     body_.width_m * (sample.y / (kSamplesAcross - 1.0) - 0.5)};
    ground[i] = AtHeight(point, HeightM(pose.position() + Rotate(point, heading)));
  }
  const RestingPlane plane = SetDown(ground);

  // The robot balances for a moment on every edge that it crosses. That is no tipping, so ground
  // that it would reach by rocking less than it can climb counts as support.
  Poise poise{.stance = plane.ToStance()};
  std::size_t supports = 0;
  for (const Vec3 point : ground) {
    const double underside_m = plane.HeightAt(point.xy());
    poise.roughness_m += std::min(underside_m - point.z, body_.climb_m) / ground.size();
    if (underside_m - point.z <= body_.climb_m)
      ground[supports++] = AtHeight(point.xy(), underside_m);
  }
  std::vector<Vec3> support = ConvexHull(std::span(ground).first(supports));
  const Pose3 body = Pose3::Of({}, poise.stance);
  for (Vec3& corner : support) corner = body * AtHeight(corner.xy(), 0);
  poise.margin = ForceAngle(support, body * Vec3{0, 0, body_.centre_of_mass_m}) / level_measure_;
  return poise;
}

double GroundModel::RiskAt(const Pose2& pose) const {
  if (IsFlatAt(pose.position())) return 1;
  const Poise poise = SetDownAt(pose);
  if (poise.margin < options_.least_margin) return INFINITY;
  return 1 + options_.margin_weight * std::max(0.0, 1 / poise.margin - 1) +
         options_.roll_weight_per_deg * Degrees(std::abs(poise.stance.roll_rad)) +
         options_.roughness_weight_per_m * std::max(0.0, poise.roughness_m);
}

}  // namespace kelpie
