#include "sensors/sim/maze.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <vector>

#include <fmt/core.h>

#include "schemas/geometry/grid_frame.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {
namespace {

constexpr double kMazeResolutionM = 0.05;
constexpr std::array kCompass{Cell{1, 0}, Cell{0, 1}, Cell{-1, 0}, Cell{0, -1}};

// A grid of square bays with a panel or a way between each two.
class Maze {
 public:
  Maze(int width, int height, Random& random)
      : bays_{.width = width, .height = height}, bay_cells_(24 + 2 * random.Index(4)) {
    Carve(random);
    for (std::size_t i = 0; i < bays_.size() / 6; ++i)
      Open(AnyBay(random), kCompass[random.Index(4)]);
    for (int hall = random.Index(3); hall >= 0; --hall) {
      Cell bay = AnyBay(random);
      for (const Cell step : kCompass) {
        Open(bay, step);
        bay = bay + step;
      }
    }
  }

  int bay_count() const { return static_cast<int>(bays_.size()); }
  double half_bay_m() const { return (bay_cells_ - 1) * kMazeResolutionM / 2; }
  Cell AnyBay(Random& random) const { return bays_.CellOf(random.Index(bay_count())); }
  Vec2 CentreOf(Cell bay) const {
    return kMazeResolutionM * (bay_cells_ * Vec2{bay.x + 0.5, bay.y + 0.5} + Vec2{0.5, 0.5});
  }
  bool HasPanel(Cell bay, Cell step) const { return !ways_.contains(WayKey(bay, step)); }

  std::string Pgm() const {
    const GridFrame plan{.width = bays_.width * bay_cells_ + 1,
                         .height = bays_.height * bay_cells_ + 1};
    std::string pixels(plan.size(), '\xFE');
    for (int index = 0; index < bay_count(); ++index) {
      const Cell bay = bays_.CellOf(index);
      for (const Cell step : kCompass) {
        if (!HasPanel(bay, step)) continue;
        for (int along = 0; along <= bay_cells_; ++along) {
          const int x =
              bay.x * bay_cells_ + (step.x == 0 ? along : std::max(step.x, 0) * bay_cells_);
          const int y =
              bay.y * bay_cells_ + (step.y == 0 ? along : std::max(step.y, 0) * bay_cells_);
          pixels[plan.Index({x, plan.height - 1 - y})] = 0;
        }
      }
    }
    return fmt::format("P5\n{} {}\n255\n", plan.width, plan.height) + pixels;
  }

 private:
  static std::pair<int, int> WayKey(Cell bay, Cell step) {
    return {2 * bay.x + step.x, 2 * bay.y + step.y};
  }

  void Open(Cell bay, Cell step) {
    if (bays_.Contains(bay) && bays_.Contains(bay + step)) ways_.insert(WayKey(bay, step));
  }

  // A random depth-first walk, which joins every bay to the rest.
  void Carve(Random& random) {
    std::vector<bool> visited(bays_.size());
    std::vector<Cell> walk{{0, 0}};
    while (!walk.empty()) {
      const Cell bay = walk.back();
      visited[bays_.Index(bay)] = true;
      std::vector<Cell> steps;
      std::ranges::copy_if(kCompass, std::back_inserter(steps), [&](Cell step) {
        return bays_.Contains(bay + step) && !visited[bays_.Index(bay + step)];
      });
      if (steps.empty()) {
        walk.pop_back();
        continue;
      }
      const Cell step = steps[random.Index(static_cast<int>(steps.size()))];
      Open(bay, step);
      walk.push_back(bay + step);
    }
  }

  GridFrame bays_;
  int bay_cells_;
  std::set<std::pair<int, int>> ways_;
};

// The keys that put a disc on a panel of a bay that has none yet.
std::string PlaceDisc(const Maze& maze, Random& random, std::vector<Cell>& taken) {
  while (true) {
    const Cell bay = maze.AnyBay(random);
    const Cell step = kCompass[random.Index(4)];
    if (!maze.HasPanel(bay, step) || std::ranges::count(taken, bay) > 0) continue;
    taken.push_back(bay);
    const Vec2 to_panel{1.0 * step.x, 1.0 * step.y};
    const Vec2 place =
        maze.CentreOf(bay) + Rotate({maze.half_bay_m(), random.Uniform(-0.3, 0.3)}, to_panel);
    return fmt::format("x: {:.3f}, y: {:.3f}, z: {:.1f}, yaw: {:.4f}", place.x, place.y,
                       0.3 * (1 + random.Index(3)), Bearing(-1 * to_panel));
  }
}

std::map<std::string, std::string> Furnish(const Maze& maze, int victims, Random& random) {
  const Vec2 start = maze.CentreOf(maze.AnyBay(random));
  const double start_yaw = random.Uniform(-kPi, kPi);
  std::string arena = fmt::format(
      "floor_plan: plan.yaml\nstart: {{x: {:.3f}, y: {:.3f}, yaw: {:.2f}}}\nminutes: "
      "20\nambient_c: {}\nvictims:\n",
      start.x, start.y, start_yaw, 15 + random.Index(9));

  std::vector<Cell> taken;
  for (int victim = 0; victim < victims; ++victim) {
    const std::string place = PlaceDisc(maze, random, taken);
    const double size_m = std::array{0.15, 0.2, 0.3}[random.Index(3)];
    const int temperature_c = 30 + random.Index(6);
    const bool moves = random.Chance(0.6);
    arena += fmt::format("- {{{}, size_m: {}, temperature_c: {}, moves: {}, breathes: {}}}\n",
                         place, size_m, temperature_c, moves, random.Chance(0.7));
  }
  arena += "heat_sources:\n";
  for (const double size_m : {0.1, 0.3}) {
    const std::string place = PlaceDisc(maze, random, taken);
    arena += fmt::format("- {{{}, size_m: {}, temperature_c: {}}}\n", place, size_m,
                         45 + random.Index(25));
  }
  return {
      {"arena.yaml", arena},
      {"plan.yaml", fmt::format("image: plan.pgm\nresolution: {}\norigin: [0, 0, 0]\nnegate: 0\n"
                                "occupied_thresh: 0.65\nfree_thresh: 0.196\n",
                                kMazeResolutionM)},
      {"plan.pgm", maze.Pgm()}};
}

}  // namespace

std::map<std::string, std::string> GenerateMaze(std::uint64_t seed) {
  Random random(seed, "maze");
  const int width = 6 + random.Index(5);
  const Maze maze(width, 6 + random.Index(4), random);
  return Furnish(maze, maze.bay_count() / 8, random);
}

std::map<std::string, std::string> GenerateSmallMaze(std::uint64_t seed) {
  Random random(seed, "small maze");
  const Maze maze(3 + random.Index(2), 3, random);
  return Furnish(maze, maze.bay_count() / 4, random);
}

}  // namespace kelpie
