#include "behaviors/drive/internal/seen_space.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "schemas/messages/beams.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {
namespace {

constexpr int kLeastHalfWidthCells = 2;  // Of what is black: anything thinner has a shining edge.
constexpr int kBorderCells = kLeastHalfWidthCells + 2;
constexpr std::array<Cell, 4> kSides{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

}  // namespace

SeenSpace::SeenSpace(const Body& body, double radius_m) : body_(body), radius_m_(radius_m) {
  const int side = 2 * (static_cast<int>(std::ceil(radius_m / kCellM)) + kBorderCells);
  frame_ = {.resolution_m = kCellM, .width = side, .height = side};
  cells_.resize(frame_.size());
}

void SeenSpace::Add(const LaserScan& scan, const Pose2& robot) {
  // Or the least swerve at the start would count as entering the unseen.
  constexpr double kPlacedWithinM = 0.015;
  const double own_m = std::exchange(has_looked_, true) ? 0 : kPlacedWithinM;
  CentreOn(robot.position());
  const Vec2 unturn = Direction(-robot.yaw);
  const double nose_m = scan.mount.x + kCellM;  // A laser may stand proud of the outline.
  for (int y = 0, index = 0; y < frame_.height; ++y) {
    for (int x = 0; x < frame_.width; ++x, ++index) {
      const Vec2 offset = frame_.Centre({x, y}) - robot.position();
      Sight& sight = cells_[index];
      if (Dot(offset, offset) > radius_m_ * radius_m_) {
        sight = Sight::unseen;
      } else if (sight != Sight::clear) {
        const Vec2 point = Rotate(offset, unturn);
        const bool is_own = body_.GapM(point) <= own_m || (point.x > 0 && point.x < nose_m &&
                                                           std::abs(point.y) < body_.width_m / 2);
        sight = is_own ? Sight::clear : std::max(sight, SightOf(scan, point));
      }
    }
  }
  Trace(robot.position());
}

// The cell of an echo counts as seen: from there on it is the echo that keeps the robot off.
SeenSpace::Sight SeenSpace::SightOf(const LaserScan& scan, Vec2 point) {
  const Vec2 offset = point - scan.mount.position();
  const std::optional<std::size_t> beam = BeamTowards(scan, Bearing(offset));
  if (!beam) return Sight::unseen;
  const float range_m = scan.ranges_m[*beam];
  if (range_m > scan.range_max_m && range_m != kNoWall) return Sight::echoless;
  return range_m >= scan.range_min_m && range_m + kCellM > Length(offset) ? Sight::clear
                                                                          : Sight::unseen;
}

void SeenSpace::CentreOn(Vec2 robot) {
  const Cell shift = frame_.CellAt(robot) + Cell{-frame_.width / 2, -frame_.height / 2};
  if (shift == Cell{}) return;
  std::vector<Sight> shifted(cells_.size());
  const int left = std::max(0, shift.x);
  const int count = frame_.width - std::abs(shift.x);
  for (int y = std::max(0, shift.y); count > 0 && y < frame_.height + std::min(0, shift.y); ++y) {
    std::copy_n(&cells_[frame_.Index({left, y})], count,
                &shifted[frame_.Index({left - shift.x, y - shift.y})]);
  }
  cells_ = std::move(shifted);
  frame_.origin = frame_.origin + kCellM * Vec2{1.0 * shift.x, 1.0 * shift.y};
}

void SeenSpace::Trace(Vec2 robot) {
  unseen_.clear();
  echoless_.clear();
  const double sampled_m = radius_m_ - kLeastHalfWidthCells * kCellM;
  for (int y = kLeastHalfWidthCells; y < frame_.height - kLeastHalfWidthCells; ++y) {
    for (int x = kLeastHalfWidthCells; x < frame_.width - kLeastHalfWidthCells; ++x) {
      const Cell cell{x, y};
      const auto any_side = [&](int cells_away, auto has) {
        return std::ranges::any_of(kSides, [&](Cell side) {
          return has(At(cell + Cell{cells_away * side.x, cells_away * side.y}));
        });
      };
      if (At(cell) == Sight::unseen) {
        if (any_side(1, [](Sight other) { return other != Sight::unseen; })) {
          unseen_.push_back(frame_.Centre(cell));
        }
      } else if (At(cell) == Sight::echoless && x % 2 == 0 && y % 2 == 0 &&
                 Distance(frame_.Centre(cell), robot) < sampled_m &&
                 !any_side(kLeastHalfWidthCells,
                           [](Sight other) { return other == Sight::clear; })) {
        echoless_.push_back(frame_.Centre(cell));
      }
    }
  }
}

}  // namespace kelpie
