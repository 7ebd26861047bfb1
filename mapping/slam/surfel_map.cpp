#include "mapping/slam/surfel_map.hpp"

#include <array>
#include <utility>

namespace kelpie {
namespace {

constexpr double kSameFacing = 0.7;  // The cosine of 45°.

void Blend(Surfel& known, const Surfel& seen) {
  known.weight += seen.weight;
  const double share = seen.weight / known.weight;
  known.position = known.position + share * (seen.position - known.position);
  const Vec2 normal = known.normal + share * (seen.normal - known.normal);
  // It is nearly a unit vector, so one step of Newton's method does for the root and the division.
  known.normal = (1.5 - 0.5 * Dot(normal, normal)) * normal;
}

}  // namespace

inline SurfelMap::Index SurfelMap::AlikeInCell(Index first, const Surfel& surfel) const {
  for (Index i = first; i != kNone; i = next_[i]) {
    const Vec2 offset = surfel.position - surfels_[i].position;
    const bool same_cell = Dot(offset, offset) < 4 * cell_m_ * cell_m_;  // And not only same slot.
    if (same_cell && Dot(surfels_[i].normal, surfel.normal) >= kSameFacing) return i;
  }
  return kNone;
}

void SurfelMap::Add(std::span<const Surfel> surfels, const Pose2& pose) {
  // Room for all is made first, which keeps the vectors' checks out of the loop.
  auto count = static_cast<Index>(surfels_.size());
  surfels_.insert(surfels_.end(), surfels.begin(), surfels.end());
  next_.resize(surfels_.size());

  const Vec2 turn = Direction(pose.yaw);
  for (const Surfel& unmoved : surfels) {
    const Surfel surfel = Moved(unmoved, pose.position(), turn);
    Index& first = first_[SlotOf(FloorToCell(per_m_ * surfel.position))];
    if (const Index alike = AlikeInCell(first, surfel); alike != kNone) {
      Blend(surfels_[alike], surfel);
    } else {
      surfels_[count] = surfel;
      next_[count] = std::exchange(first, count);
      ++count;
    }
  }
  surfels_.resize(count);
  next_.resize(count);
}

void SurfelMap::Clear() {
  std::ranges::fill(first_, kNone);
  next_.clear();
  surfels_.clear();
}

std::optional<Surfel> SurfelMap::SurfaceNear(const Surfel& probe) const {
  const Cell centre = FloorToCell(per_m_ * probe.position);
  // The nine lists are walked from one ring, filled without branches. A loop for each would
  // mispredict often, and with a stack each surfel would wait for the one before.
  std::array<Index, 16> waiting{};
  std::size_t pushed = 0;
  const auto push = [&](Index index) {
    waiting[pushed % waiting.size()] = index;
    pushed += index == kNone ? 0 : 1;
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
  for (std::size_t taken = 0; taken < pushed; ++taken) {
    const Index index = waiting[taken % waiting.size()];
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
