#include "mapping/slam/surfel_map.hpp"

#include <array>

namespace kelpie {
namespace {

constexpr double kSameFacing = 0.7;  // The cosine of 45°.

}  // namespace

void SurfelMap::Add(std::span<const Surfel> surfels, const Pose2& pose) {
  const Vec2 turn = Direction(pose.yaw);
  for (const Surfel& surfel : surfels) Merge(Moved(surfel, pose.position(), turn));
}

void SurfelMap::Merge(const Surfel& surfel) {
  Index& first = first_[SlotOf(FloorToCell(per_m_ * surfel.position))];
  for (Index i = first; i != kNone; i = next_[i]) {
    Surfel& known = surfels_[i];
    const Vec2 offset = surfel.position - known.position;
    const bool same_cell = Dot(offset, offset) < 4 * cell_m_ * cell_m_;
    if (!same_cell || Dot(known.normal, surfel.normal) < kSameFacing) continue;
    known.weight += surfel.weight;
    const double share = surfel.weight / known.weight;
    known.position = known.position + share * offset;
    const Vec2 normal = known.normal + share * (surfel.normal - known.normal);
    known.normal = (1 / Length(normal)) * normal;
    return;
  }
  next_.push_back(first);
  first = static_cast<Index>(surfels_.size());
  surfels_.push_back(surfel);
}

void SurfelMap::Clear() {
  std::ranges::fill(first_, kNone);
  next_.clear();
  surfels_.clear();
}

std::optional<Surfel> SurfelMap::SurfaceNear(const Surfel& probe) const {
  const Cell centre = FloorToCell(per_m_ * probe.position);
  // The lists are walked from one stack, filled without branches: nine loops would mispredict
  // often.
  std::array<Index, 10> waiting{};
  int count = 0;
  const auto push = [&](Index index) {
    waiting[count] = index;
    count += index == kNone ? 0 : 1;
  };
  for (int y = -1; y <= 1; ++y) {
    push(first_[SlotOf(centre + Cell{-1, y})]);
    push(first_[SlotOf(centre + Cell{0, y})]);
    push(first_[SlotOf(centre + Cell{1, y})]);
  }

  constexpr double kReachCells = 1.5;
  const double per_square_reach = per_m_ * per_m_ / (kReachCells * kReachCells);
  const auto positive_part = [](double value) { return 0.5 * (value + std::abs(value)); };
  Surfel sum{.weight = 0};
  while (count > 0) {
    const Index index = waiting[--count];
    push(next_[index]);
    const Surfel& surfel = surfels_[index];
    const Vec2 offset = surfel.position - probe.position;
    const double nearness = positive_part(1 - Dot(offset, offset) * per_square_reach);
    const double facing = positive_part(Dot(surfel.normal, probe.normal) - 0.5);
    const double weight = surfel.weight * nearness * nearness * facing;
    sum.position = sum.position + weight * offset;
    sum.normal = sum.normal + weight * surfel.normal;
    sum.weight += weight;
  }
  if (sum.weight < 1e-9) return std::nullopt;
  return Surfel{probe.position + (1 / sum.weight) * sum.position,
                (1 / Length(sum.normal)) * sum.normal, sum.weight};
}

}  // namespace kelpie
