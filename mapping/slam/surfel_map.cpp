#include "mapping/slam/surfel_map.hpp"

namespace kelpie {
namespace {

constexpr double kSameFacing = 0.7;  // The cosine of 45°.

}  // namespace

void SurfelMap::Add(std::span<const Surfel> surfels, const Pose2& pose) {
  const Vec2 turn = Direction(pose.yaw);
  for (const Surfel& surfel : surfels) {
    used_.Include(FloorToCell(per_m_ * Moved(surfel, pose.position(), turn).position));
  }
  first_.Cover(used_.Padded(3));  // A probe beside the used cells looks further out still.
  for (const Surfel& surfel : surfels) Merge(Moved(surfel, pose.position(), turn));
}

void SurfelMap::Merge(const Surfel& surfel) {
  Index& first = first_[FloorToCell(per_m_ * surfel.position)];
  for (Index i = first; i != kNone; i = next_[i]) {
    Surfel& known = surfels_[i];
    if (Dot(known.normal, surfel.normal) < kSameFacing) continue;
    known.weight += surfel.weight;
    const double share = surfel.weight / known.weight;
    known.position = known.position + share * (surfel.position - known.position);
    const Vec2 normal = known.normal + share * (surfel.normal - known.normal);
    known.normal = (1 / Length(normal)) * normal;
    return;
  }
  next_.push_back(first);
  first = static_cast<Index>(surfels_.size());
  surfels_.push_back(surfel);
}

void SurfelMap::Clear() {
  first_ = GrowingGrid<Index>(kNone, /*slack=*/16);
  used_ = {};
  next_.clear();
  surfels_.clear();
}

std::optional<Surfel> SurfelMap::SurfaceNear(const Surfel& probe) const {
  const Cell centre = FloorToCell(per_m_ * probe.position);
  if (!used_.Padded(1).Contains(centre)) return std::nullopt;

  constexpr double kReachCells = 1.5;
  const double per_square_reach = per_m_ * per_m_ / (kReachCells * kReachCells);
  Surfel sum{.weight = 0};
  const Index* row = &first_[centre + Cell{-1, -1}];
  for (int y = 0; y < 3; ++y, row += first_.stride()) {
    for (int x = 0; x < 3; ++x) {
      for (Index i = row[x]; i != kNone; i = next_[i]) {
        const Surfel& surfel = surfels_[i];
        const Vec2 offset = surfel.position - probe.position;
        const double nearness = std::max(0.0, 1 - Dot(offset, offset) * per_square_reach);
        const double facing = std::max(0.0, Dot(surfel.normal, probe.normal) - 0.5);
        const double weight = surfel.weight * nearness * nearness * facing;
        sum.position = sum.position + weight * offset;
        sum.normal = sum.normal + weight * surfel.normal;
        sum.weight += weight;
      }
    }
  }
  if (sum.weight < 1e-9) return std::nullopt;
  return Surfel{probe.position + (1 / sum.weight) * sum.position,
                (1 / Length(sum.normal)) * sum.normal, sum.weight};
}

}  // namespace kelpie
