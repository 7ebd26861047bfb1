#include "mapping/volume/reachability.hpp"

#include <tuple>

#include "mapping/grid/growing_grid.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

std::tuple<int, int, int> ByColumn(Voxel voxel) { return {voxel.y, voxel.x, voxel.z}; }

// `voxels` are sorted by column, and so is the result.
std::vector<Voxel> GroundAmong(std::span<const Voxel> voxels, int headroom) {
  std::vector<Voxel> ground;
  for (std::size_t i = 0; i < voxels.size(); ++i) {
    const Voxel highest_in_the_way = voxels[i] + Voxel{0, 0, headroom};
    if (i + 1 == voxels.size() || ByColumn(voxels[i + 1]) > ByColumn(highest_in_the_way))
      ground.push_back(voxels[i]);
  }
  return ground;
}

std::vector<Voxel> Flood(std::span<const Voxel> ground, std::size_t start, int step) {
  std::vector<bool> reached(ground.size());
  reached[start] = true;
  std::vector<Voxel> found{ground[start]};
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const Voxel aside : {Voxel{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}}) {
      const Voxel level = found[next] + aside;
      auto near =
          std::ranges::lower_bound(ground, ByColumn(level + Voxel{0, 0, -step}), {}, ByColumn);
      for (; near != ground.end() && ByColumn(*near) <= ByColumn(level + Voxel{0, 0, step});
           ++near) {
        if (reached[near - ground.begin()]) continue;
        reached[near - ground.begin()] = true;
        found.push_back(*near);
      }
    }
  }
  return found;
}

Grid Flatten(const OccupiedSpace& space, std::span<const Voxel> reachable) {
  constexpr std::size_t kMostCells = 400'000'000;
  CellBox box;
  for (const Voxel voxel : space.voxels) box.Include(Cell{voxel.x, voxel.y});
  if (box.size() > kMostCells) throw InputError("the octree", "spans too wide an area for one map");
  Grid map{.frame = {.origin = space.resolution_m * Vec2{1.0 * box.low.x, 1.0 * box.low.y},
                     .resolution_m = space.resolution_m,
                     .width = box.width(),
                     .height = box.height()}};
  map.cells.assign(box.size(), kUnknownCell);
  const auto under = [&](Voxel voxel) {
    return map.frame.Index({voxel.x - box.low.x, voxel.y - box.low.y});
  };
  for (const Voxel voxel : space.voxels) map.cells[under(voxel)] = 100;
  for (const Voxel voxel : reachable) map.cells[under(voxel)] = 0;
  return map;
}

}  // namespace

std::optional<Reachability> FindReachable(OccupiedSpace space, Vec3 start,
                                          const ReachabilityOptions& options) {
  constexpr double kNearStartM = 1;
  const double side_m = space.resolution_m;
  std::ranges::sort(space.voxels, {}, ByColumn);
  const std::vector<Voxel> ground =
      GroundAmong(space.voxels, static_cast<int>(std::ceil(options.headroom_m / side_m - 1e-6)));
  const auto top_of = [&](Voxel voxel) {
    return side_m * Vec3{voxel.x + 0.5, voxel.y + 0.5, voxel.z + 1.0};
  };
  const auto off_start_m = [&](Voxel voxel) {
    const Vec3 offset = top_of(voxel) - start;
    return Length(offset.xy()) <= std::max(kNearStartM, side_m) ? Length3(offset) : INFINITY;
  };
  const auto first = std::ranges::min_element(ground, {}, off_start_m);
  if (first == ground.end() || std::isinf(off_start_m(*first))) return std::nullopt;

  const std::vector<Voxel> reachable =
      Flood(ground, first - ground.begin(), static_cast<int>(options.step_m / side_m + 1e-6));
  const auto [lowest, highest] = std::ranges::minmax(reachable, {}, &Voxel::z);
  return Reachability{.map = Flatten(space, reachable),
                      .start = top_of(*first),
                      .ground_m2 = side_m * side_m * static_cast<double>(ground.size()),
                      .reachable_m2 = side_m * side_m * static_cast<double>(reachable.size()),
                      .lowest_m = top_of(lowest).z,
                      .highest_m = top_of(highest).z};
}

}  // namespace kelpie
