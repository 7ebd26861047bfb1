#include "behaviors/mission/targets.hpp"

#include <algorithm>

#include "mapping/views/walls.hpp"
#include "schemas/messages/coverage.hpp"

namespace kelpie {
namespace {

constexpr double kStretchM = 0.6;
constexpr double kLeastSurfaceM = 0.14;  // No person shows in less.
constexpr double kLeastOpeningM = 0.24;

// Gathers cells that lie together and face one way. A stretch grows from its first cell: cut along
// fixed lines, a narrow door would fall into pieces that are each too small to count.
class Stretches {
 public:
  // Cells must come row by row.
  void Add(Vec2 place, Vec2 normal) {
    constexpr double kLeastAgreement = 0.6;
    const auto is_in_reach = [&](const Target& target) {
      return place.y - target.cells[0].y < kStretchM;
    };
    while (first_open_ < targets_.size() && !is_in_reach(targets_[first_open_])) ++first_open_;
    auto target =
        std::find_if(targets_.begin() + first_open_, targets_.end(), [&](const Target& known) {
          const Vec2 offset = place - known.cells[0];
          return Dot(offset, offset) < kStretchM * kStretchM &&
                 Dot(known.normal, normal) > kLeastAgreement * Length(known.normal);
        });
    if (target == targets_.end()) target = targets_.emplace(target);
    target->cells.push_back(place);
    target->normal = target->normal + normal;
  }

  std::vector<Target> Take(Target::Kind kind, double resolution_m, double least_m) {
    std::vector<Target> targets;
    for (Target& target : targets_) {
      target.extent_m = resolution_m * static_cast<double>(target.cells.size());
      if (target.extent_m < least_m) continue;
      Vec2 mean;
      for (const Vec2 cell : target.cells) mean = mean + resolution_m / target.extent_m * cell;
      target.kind = kind;
      target.position =
          std::ranges::min(target.cells, {}, [&](Vec2 cell) { return Distance(cell, mean); });
      target.normal = Direction(Bearing(target.normal));
      targets.push_back(std::move(target));
    }
    return targets;
  }

 private:
  std::vector<Target> targets_;
  std::size_t first_open_ = 0;
};

template <class Visit>
void ForEachCell(const Grid& grid, Area area, Visit visit) {
  const Cell low = grid.frame.CellAt(area.low);
  const Cell high = grid.frame.CellAt(area.high);
  for (int y = std::max(low.y, 0); y <= std::min(high.y, grid.frame.height - 1); ++y) {
    for (int x = std::max(low.x, 0); x <= std::min(high.x, grid.frame.width - 1); ++x) {
      visit(Cell{x, y}, grid.cells[grid.frame.Index({x, y})]);
    }
  }
}

// Points from the unknown into the known. Zero where the cell is no frontier: specks of unknown,
// and slivers along a wall, lead nowhere.
Vec2 FrontierNormal(const Grid& map, Cell cell) {
  const auto is_unknown = [&](int x, int y) {
    return ValueAt(map, cell + Cell{x, y}) == kUnknownCell;
  };
  if (!is_unknown(1, 0) && !is_unknown(-1, 0) && !is_unknown(0, 1) && !is_unknown(0, -1)) return {};
  constexpr int kLeastUnknown = 6;  // Of the 25 cells around.
  Vec2 away;
  int unknown = 0;
  for (int y = -2; y <= 2; ++y) {
    for (int x = -2; x <= 2; ++x) {
      if (std::abs(x) < 2 && std::abs(y) < 2 && IsOccupied(ValueAt(map, cell + Cell{x, y})))
        return {};
      if (!is_unknown(x, y)) continue;
      away = away - Vec2{1.0 * x, 1.0 * y};
      ++unknown;
    }
  }
  return unknown >= kLeastUnknown && away != Vec2{} ? 1 / Length(away) * away : Vec2{};
}

void AddRubble(const BlindSpots& blind, Area area, std::vector<Target>& targets) {
  for (const BlindSpot& spot : blind.spots) {
    const Vec2 at = spot.position.xy();
    if (at.x < area.low.x || at.y < area.low.y || at.x > area.high.x || at.y > area.high.y)
      continue;
    targets.push_back({.kind = Target::Kind::rubble,
                       .position = at,
                       .normal = spot.normal,
                       .extent_m = spot.extent_m,
                       .height_m = spot.position.z});
  }
}

}  // namespace

std::vector<Target> FindOpenings(const Grid& map, Area area) {
  Stretches stretches;
  ForEachCell(map, area, [&](Cell cell, std::uint8_t value) {
    if (!IsFree(value)) return;
    const Vec2 normal = FrontierNormal(map, cell);
    if (normal != Vec2{}) stretches.Add(map.frame.Centre(cell), normal);
  });
  return stretches.Take(Target::Kind::opening, map.frame.resolution_m, kLeastOpeningM);
}

std::vector<Target> FindUnsearchedSurfaces(const Grid& map, const Grid& coverage, Area area) {
  Stretches stretches;
  ForEachCell(coverage, area, [&](Cell cell, std::uint8_t value) {
    if (!IsUnsearched(value)) return;
    const Vec2 place = coverage.frame.Centre(cell);
    const Cell in_map = map.frame.CellAt(place);
    if (!IsFree(ValueAt(map, in_map))) return;
    if (const std::optional<Vec2> normal = SurfaceNormal(map, in_map))
      stretches.Add(place, *normal);
  });
  return stretches.Take(Target::Kind::surface, coverage.frame.resolution_m, kLeastSurfaceM);
}

std::vector<Target> FindAllTargets(const MissionInputs& inputs, Area area) {
  std::vector<Target> targets = FindOpenings(inputs.map, area);
  if (inputs.coverage != nullptr) {
    std::ranges::move(FindUnsearchedSurfaces(inputs.map, *inputs.coverage, area),
                      std::back_inserter(targets));
    if (inputs.blind_spots) AddRubble(*inputs.blind_spots, area, targets);
  }
  return targets;
}

std::vector<Target> FindUnverifiedVictims(const Grid& map, const Victims& victims) {
  constexpr double kDeepestM = 0.3;
  std::vector<Target> targets;
  for (const Victim& victim : victims.victims) {
    if (victim.state != VictimState::possible) continue;
    Target target{.kind = Target::Kind::victim,
                  .normal = Direction(victim.facing_rad),
                  .victim_id = victim.id,
                  .height_m = victim.position.z};
    for (int out = 1; out * map.frame.resolution_m < kDeepestM; ++out) {
      target.position = victim.position.xy() + out * map.frame.resolution_m * target.normal;
      if (IsFree(ValueAt(map, map.frame.CellAt(target.position)))) break;
    }
    targets.push_back(std::move(target));
  }
  return targets;
}

bool IsOutstanding(const Target& target, const MissionInputs& inputs) {
  constexpr double kBeenThereM = 0.4;
  const auto remaining_m = [&](const Grid& grid, auto remains) {
    return grid.frame.resolution_m * std::ranges::count_if(target.cells, [&](Vec2 place) {
             return remains(grid.frame.CellAt(place));
           });
  };
  switch (target.kind) {
    case Target::Kind::surface:
      return remaining_m(*inputs.coverage, [&](Cell cell) {
               return IsUnsearched(ValueAt(*inputs.coverage, cell));
             }) >= kLeastSurfaceM;
    case Target::Kind::opening:
      return remaining_m(inputs.map, [&](Cell cell) {
               return FrontierNormal(inputs.map, cell) != Vec2{};
             }) >= kLeastOpeningM;
    case Target::Kind::floor:
      return Distance(inputs.robot.position(), target.position) > kBeenThereM;
    case Target::Kind::victim:
      return std::ranges::any_of(inputs.victims.victims, [&](const Victim& victim) {
        return victim.id == target.victim_id && victim.state == VictimState::possible;
      });
    case Target::Kind::rubble:
      return std::ranges::any_of(inputs.blind_spots->spots, [&](const BlindSpot& spot) {
        return spot.normal == target.normal &&
               Distance(spot.position.xy(), target.position) < kBeenThereM;
      });
    case Target::Kind::blockage:
      return true;
  }
  return false;
}

}  // namespace kelpie
