#include "behaviors/lattice/lattice.hpp"

#include <array>

namespace kelpie {
namespace {

constexpr double kLatticeStepM = 0.1;
constexpr double kTurnCostM = 0.15;  // For a sixteenth of a circle.
constexpr double kBendCostM = 0.03;
constexpr double kMostTurnRisk = 5;
// clang-format off
constexpr std::array<Cell, Lattice::kHeadings> kStrides{{
    { 1,  0}, { 2,  1}, { 1,  1}, { 1,  2},
    { 0,  1}, {-1,  2}, {-1,  1}, {-2,  1},
    {-1,  0}, {-2, -1}, {-1, -1}, {-1, -2},
    { 0, -1}, { 1, -2}, { 1, -1}, { 2, -1}}};
// clang-format on
constexpr int kBorder = 2;  // Of impassable places, so that no stride leaves the frame.

Vec2 StrideOf(int heading) { return {1.0 * kStrides[heading].x, 1.0 * kStrides[heading].y}; }

int CellsPerPlace(const GridFrame& fine) {
  return std::max(1, static_cast<int>(std::lround(kLatticeStepM / fine.resolution_m)));
}

GridFrame CoarseFrame(const GridFrame& fine) {
  const int cells = CellsPerPlace(fine);
  const double step_m = cells * fine.resolution_m;
  return {.origin = fine.origin - kBorder * Vec2{step_m, step_m},
          .resolution_m = step_m,
          .width = (fine.width + cells - 1) / cells + 2 * kBorder,
          .height = (fine.height + cells - 1) / cells + 2 * kBorder};
}

int NearestHeading(double yaw_rad) {
  return static_cast<int>(std::lround(WrapAngle(yaw_rad) / (2 * kPi) * Lattice::kHeadings) +
                          Lattice::kHeadings) %
         Lattice::kHeadings;
}

}  // namespace

Lattice::Lattice(const CostMap& costs, const GroundModel& ground, const Pose2& start, Vec2 goal)
    : costs_(costs),
      ground_(ground),
      frame_(CoarseFrame(costs.frame())),
      weights_(frame_.size(), INFINITY),
      spots_(frame_.size()),
      start_(frame_.Index(frame_.CellAt(start.position())) * kHeadings + NearestHeading(start.yaw)),
      goal_(frame_.Index(frame_.CellAt(goal))),
      risks_(size(), 0),
      to_goal_m_(frame_.size(), INFINITY) {
  const GridFrame& fine = costs.frame();
  const int cells = CellsPerPlace(fine);
  for (int y = 0; y < fine.height; ++y) {
    for (int x = 0; x < fine.width; ++x) {
      const Danger danger = costs.danger()[fine.Index({x, y})];
      const int place = frame_.Index({x / cells + kBorder, y / cells + kBorder});
      const float weight = 1 + static_cast<float>(danger) / kStraightCost;
      if (danger == kImpassable || weight >= weights_[place]) continue;
      weights_[place] = weight;
      spots_[place] = {x, y};
    }
  }
  if (std::isinf(weights_[goal_])) return;
  to_goal_m_[goal_] = 0;
  wave_.emplace(0, goal_);
}

Pose2 Lattice::PoseOf(int state) const {
  const Vec2 place = costs_.frame().Centre(spots_[state / kHeadings]);
  return {place.x, place.y, Bearing(StrideOf(state % kHeadings))};
}

// A long stride passes between two places, and needs one of them.
double Lattice::StepCostM(int from, int heading) const {
  const Cell stride = kStrides[heading];
  const int to = from + frame_.Index(stride);
  float weight = std::max(weights_[from], weights_[to]);
  if (heading % 2 == 1) {
    const int half = frame_.Index({stride.x / 2, stride.y / 2});
    weight = std::max(weight, std::min(weights_[from + half], weights_[to - half]));
  }
  return weight * frame_.resolution_m * Length(StrideOf(heading));
}

// A robot that already stands badly must be let out, so near the start nothing is forbidden.
double Lattice::Risk(int state) {
  constexpr double kWayOutM = 0.4;
  constexpr float kWayOutRisk = 60;
  constexpr double kCrampPerM = 8;
  float& risk = risks_[state];
  if (risk > 0) return risk;
  const Vec2 place = frame_.Centre(frame_.CellOf(state / kHeadings));
  risk = ground_.IsFlatAt(place) ? 1
                                 : static_cast<float>(ground_.RiskAt(
                                       {place.x, place.y, Bearing(StrideOf(state % kHeadings))}));
  // On rough ground the robot leans and skids, so it needs more room than on the floor.
  if (risk > 1) {
    const double clearance_m = costs_.ClearanceM(spots_[state / kHeadings]);
    risk *= static_cast<float>(1 + kCrampPerM *
                                       std::max(0.0, costs_.options().safe_min_m - clearance_m));
  }
  if (std::isinf(risk) &&
      Distance(place, frame_.Centre(frame_.CellOf(start_ / kHeadings))) < kWayOutM)
    risk = kWayOutRisk;
  return risk;
}

const std::vector<Lattice::Move>& Lattice::MovesFrom(int state) {
  const int place = state / kHeadings;
  moves_.clear();
  // Tracks skid to turn, which uses up their grip. So the risk counts twice in a turn.
  const auto add = [&](int to, int heading, double drive_m, double turn_m) {
    if (std::isinf(drive_m + turn_m)) return;
    const int next = to * kHeadings + heading;
    if (const double risk = Risk(next); std::isfinite(risk))
      moves_.push_back({next, risk * (drive_m + std::min(risk, kMostTurnRisk) * turn_m)});
  };
  for (const int bend : {0, -1, 1}) {
    const int heading = (state + bend + kHeadings) % kHeadings;
    add(place + frame_.Index(kStrides[heading]), heading, StepCostM(place, heading),
        kBendCostM * std::abs(bend));
    if (bend != 0) add(place, heading, 0, kTurnCostM * weights_[place]);
  }
  return moves_;
}

double Lattice::Estimate(int state) {
  const int place = state / kHeadings;
  while (!wave_.empty() && wave_.top().first < to_goal_m_[place]) {
    const auto [cost_m, from] = wave_.top();
    wave_.pop();
    if (cost_m > to_goal_m_[from]) continue;
    for (int heading = 0; heading < kHeadings; ++heading) {
      const int to = from + frame_.Index(kStrides[heading]);
      if (to_goal_m_[to] <= cost_m) continue;
      const double via_m = cost_m + StepCostM(from, heading);
      if (via_m >= to_goal_m_[to]) continue;
      to_goal_m_[to] = via_m;
      wave_.emplace(via_m, to);
    }
  }
  return to_goal_m_[place];
}

}  // namespace kelpie
