// Times ARA* across generated arenas of 20 x 20 m, against an exact search of the same lattice.

#include <ctime>

#include <fmt/core.h>

#include "behaviors/lattice/rough_route.hpp"
#include "schemas/support/random.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/drawn_terrain.hpp"
#include "test/support/exact_lattice_search.hpp"

namespace kelpie {
namespace {

constexpr double kSideM = 20;

double CpuMs() { return 1000.0 * static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

// Sixteen rooms with a door in each wall.
Grid RoomsOf(Random& random) {
  test::DrawnPlan plan(kSideM, kSideM);
  for (const double at_m : {5, 10, 15})
    plan.Solid({at_m, 0}, {at_m + 0.1, kSideM}).Solid({0, at_m}, {kSideM, at_m + 0.1});
  for (const double at_m : {5, 10, 15}) {
    for (const double room_m : {0, 5, 10, 15}) {
      const double door_m = room_m + random.Uniform(0.4, 3.2);
      plan.Open({at_m, door_m}, {at_m + 0.1, door_m + 1.2})
          .Open({door_m, at_m}, {door_m + 1.2, at_m + 0.1});
    }
  }
  return plan.grid();
}

// Forty mounds with sides of 10° to 22°, which cover about half the floor.
TerrainMap MoundsOf(Random& random) {
  std::vector<Vec3> mounds(40);
  for (Vec3& mound : mounds)
    mound = {random.Uniform(2, 18), random.Uniform(2, 18), random.Uniform(0.18, 0.4)};
  return test::DrawnTerrain(kSideM, kSideM, [&](Vec2 at) {
    double height_m = 0;
    for (const Vec3 mound : mounds)
      height_m = std::max(height_m, mound.z * (1.4 - Distance(at, mound.xy())));
    return height_m;
  });
}

// Returns whether every path kept its bound.
bool Measure(int seed) {
  constexpr Pose2 kStart{0.8, 0.8, 0};
  constexpr Vec2 kGoal{19.2, 19.2};
  Random random(seed);
  const Grid map = RoomsOf(random);
  const TerrainMap terrain = MoundsOf(random);
  const LatticeOptions options;

  const double start_ms = CpuMs();
  const CostMap costs(map, Area::Of(map.frame), {}, kStart.position(), {});
  const GroundModel ground(terrain, {}, options.stability);
  Lattice lattice(costs, ground, kStart, kGoal);
  AraStar search(lattice);
  std::vector<LatticePath> paths{search.Improve(options.first_inflation, lattice.size()).value()};
  const double first_ms = CpuMs() - start_ms;
  while (paths.back().bound > 1) {
    paths.push_back(
        search.Improve(std::max(1.0, 0.6 * paths.back().bound), 10 * lattice.size()).value());
  }
  const double best_ms = CpuMs() - start_ms;

  Lattice fresh(costs, ground, kStart, kGoal);
  const double exact_m = test::ExactCostM(fresh);
  const double exact_ms = CpuMs() - start_ms - best_ms;
  const bool kept = std::ranges::all_of(
      paths, [&](const LatticePath& path) { return path.cost_m <= path.bound * exact_m + 1e-6; });
  fmt::print("| {} | {:.0f} | {:.2f} | {:.2f} | {:.0f} | {:.0f} | {:.2f} | {} |\n", seed, first_ms,
             paths[0].cost_m / exact_m, paths[0].bound, best_ms, exact_ms, first_ms / exact_ms,
             kept ? "yes" : "NO");
  return kept;
}

}  // namespace
}  // namespace kelpie

int main() {
  fmt::print(
      "| arena | first path ms | its cost / best | its bound | best path ms | exact ms | first / "
      "exact | bounds kept |\n"
      "|--:|--:|--:|--:|--:|--:|--:|---|\n");
  bool kept = true;
  for (int seed = 1; seed <= 5; ++seed) kept = kelpie::Measure(seed) && kept;
  return kept ? 0 : 1;
}
