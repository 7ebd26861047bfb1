// The two published strategies that Kelpie's own is measured against.

#include <algorithm>

#include "behaviors/mission/strategies.hpp"

namespace kelpie {
namespace {

// Descends the transform of these sources from the robot. Returns where it ends.
std::optional<Vec2> NearestSource(const Survey& survey, std::span<const Cell> sources) {
  const GridFrame& frame = survey.costs.frame();
  const Cell robot = frame.CellAt(survey.inputs.robot.position());
  const std::vector<Vec2> path =
      CostField(frame, survey.costs.danger(), sources, robot).Descend(robot);
  return path.empty() ? std::nullopt : std::optional(path.back());
}

std::vector<std::uint8_t> CellsNearTrail(const GridFrame& frame, std::span<const Vec2> trail) {
  constexpr double kFromTrailM = 1.2;
  const int reach = static_cast<int>(kFromTrailM / frame.resolution_m);
  std::vector<std::uint8_t> visited(frame.size());
  for (const Vec2 place : trail) {
    const Cell centre = frame.CellAt(place);
    for (int y = std::max(centre.y - reach, 0); y <= std::min(centre.y + reach, frame.height - 1);
         ++y) {
      const int half = static_cast<int>(std::sqrt(reach * reach - (y - centre.y) * (y - centre.y)));
      const int left = std::max(centre.x - half, 0);
      const int count = std::min(centre.x + half + 1, frame.width) - left;
      if (count > 0) std::fill_n(&visited[frame.Index({left, y})], count, 1);
    }
  }
  return visited;
}

}  // namespace

std::optional<Errand> ChooseByFrontier(const Survey& survey) {
  constexpr double kUnderRobotM = 0.5;  // Going there would show nothing new.
  const GridFrame& frame = survey.costs.frame();
  const std::vector<Target> openings = FindOpenings(survey.inputs.map, survey.area);
  std::vector<Cell> frontier;
  std::vector<const Target*> owners;
  for (const Target& opening : openings) {
    if (!survey.attempts.IsDue(opening, survey.inputs.now_s)) continue;
    for (const Vec2 place : opening.cells) {
      if (Distance(place, survey.inputs.robot.position()) < kUnderRobotM) continue;
      frontier.push_back(frame.CellAt(place));
      owners.push_back(&opening);
    }
  }
  const std::optional<Vec2> goal = NearestSource(survey, frontier);
  // What is left is too near a wall to stand on, as the blind sector is at a cramped start.
  if (!goal) return Nearest(survey.PlanLooks(openings));
  const auto reached = std::ranges::find(frontier, frame.CellAt(*goal));
  return Errand{*owners[reached - frontier.begin()], *goal, survey.field.CostM(*reached)};
}

std::optional<Errand> ChooseByTrail(const Survey& survey, std::span<const Vec2> trail) {
  const GridFrame& frame = survey.costs.frame();
  const std::vector<std::uint8_t> visited = CellsNearTrail(frame, trail);
  std::optional<Errand> best;
  for (int index = 0; index < std::ssize(visited); ++index) {
    const Cell cell = frame.CellOf(index);
    if (visited[index] != 0 || !survey.field.Reaches(cell)) continue;
    if (best && survey.field.CostM(cell) >= best->travel_m) continue;
    const Target floor{.kind = Target::Kind::floor, .position = frame.Centre(cell)};
    if (survey.attempts.IsDue(floor, survey.inputs.now_s))
      best = {floor, floor.position, survey.field.CostM(cell)};
  }
  return best ? best : ChooseByFrontier(survey);
}

}  // namespace kelpie
