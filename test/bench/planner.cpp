// Times a whole Exploration Transform of an 800 x 800 map against a plain Dijkstra search, and
// checks every Moving AI scenario where KELPIE_DATA is set.

#include <ctime>
#include <sstream>

#include <fmt/core.h>

#include "mapping/paths/cost_map.hpp"
#include "schemas/support/random.hpp"
#include "servers/offline/moving_ai.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/locations.hpp"
#include "test/support/plain_dijkstra.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

// Rooms of 4 m with a door in each wall and some furniture.
Grid OfficeOf800Cells() {
  test::DrawnPlan plan(39.8, 39.8);
  Random random(1);
  for (int line = 1; line < 10; ++line) {
    const double at_m = 4.0 * line;
    plan.Solid({at_m, 0}, {at_m + 0.1, 40}).Solid({0, at_m}, {40, at_m + 0.1});
  }
  for (int line = 1; line < 10; ++line) {
    for (int room = 0; room < 10; ++room) {
      const double door_m = 4.0 * room + random.Uniform(0.4, 2.4);
      plan.Open({4.0 * line, door_m}, {4.0 * line + 0.1, door_m + 1});
      plan.Open({door_m, 4.0 * line}, {door_m + 1, 4.0 * line + 0.1});
      const Vec2 crate{4.0 * line + 1.7, 4.0 * room + random.Uniform(1.3, 2)};
      plan.Solid(crate, crate + Vec2{0.6, 0.6});
    }
  }
  return plan.grid();
}

template <class Work>
double LeastCpuMs(Work work) {
  double least_ms = INFINITY;
  for (int run = 0; run < 15; ++run) {
    const std::clock_t start = std::clock();
    work();
    least_ms =
        std::min(least_ms, 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return least_ms;
}

void TimeTransform() {
  const Grid map = OfficeOf800Cells();
  const auto make_costs = [&] { return CostMap(map, Area::Of(map.frame), {}, {1, 1}, {}); };
  const CostMap costs = make_costs();
  std::vector<Cell> frontier;
  for (int cell = 20; cell < 60; ++cell)
    frontier.insert(frontier.end(), {{cell, 780}, {780, cell}});
  std::vector<double> extra;
  for (const Danger danger : costs.danger())
    extra.push_back(danger == kImpassable ? INFINITY : 1.0 * danger / kStraightCost);

  const Cell far{20, 20};
  double ours_m = 0;
  double plain_m = 0;
  const double ours_ms =
      LeastCpuMs([&] { ours_m = CostField(costs.frame(), costs.danger(), frontier).CostM(far); });
  const double plain_ms = LeastCpuMs([&] {
    plain_m = map.frame.resolution_m *
              test::PlainDijkstra(costs.frame(), extra, frontier)[costs.frame().Index(far)];
  });
  fmt::print(
      "Exploration Transform of {} x {} cells: {:.1f} ms; plain Dijkstra: {:.1f} ms; {:.1f} times "
      "faster\n",
      map.frame.width, map.frame.height, ours_ms, plain_ms, plain_ms / ours_ms);
  fmt::print(
      "Cost at the far corner: {:.3f} and {:.3f} m. The danger costs, which both need: {:.1f} ms\n",
      ours_m, plain_m, LeastCpuMs(make_costs));
}

void CheckScenarios(const std::filesystem::path& map_file) {
  const std::string scenario_file = map_file.string() + ".scen";
  const MovingAiMap map = ReadMovingAiMap(map_file);
  const std::vector<MovingAiScenario> scenarios = ReadMovingAiScenarios(scenario_file, map);
  std::istringstream lines(test::Contents(scenario_file));
  std::string line;
  std::getline(lines, line);
  double worst = 0;
  for (const MovingAiScenario& scenario : scenarios) {
    std::getline(lines, line);
    worst = std::max(worst, std::abs(PathLength(map, scenario) -
                                     std::stod(line.substr(line.find_last_of(" \t")))));
  }
  fmt::print("{}: {} scenarios, worst difference from the optimal length {:.4f}\n",
             map_file.filename().string(), scenarios.size(), worst);
}

}  // namespace
}  // namespace kelpie

int main() {
  kelpie::TimeTransform();
  if (const auto data = kelpie::test::PublicData()) {
    for (const char* name :
         {"8room_000.map", "Berlin_0_512.map", "brc202d.map", "maze512-4-0.map"}) {
      kelpie::CheckScenarios(*data / "grids" / name);
    }
  }
}
