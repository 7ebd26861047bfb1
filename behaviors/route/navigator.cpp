#include "behaviors/route/navigator.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "behaviors/obstacles/internal/lane.hpp"
#include "mapping/paths/path_shaping.hpp"
#include "mapping/paths/polyline.hpp"

namespace kelpie {
namespace {

constexpr double kCheckEveryM = 0.1;

// The reachable cell nearest to the goal and within `reach_m` of it. Room to turn counts too.
std::optional<Cell> NearestStand(const CostMap& costs, const CostField& field, Vec2 goal,
                                 double reach_m) {
  constexpr double kCrampWeight = 3;
  const GridFrame& frame = costs.frame();
  const int reach = static_cast<int>(reach_m / frame.resolution_m) + 1;
  std::optional<Cell> best;
  double best_m = INFINITY;
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) {
      const Cell cell = frame.CellAt(goal) + Cell{x, y};
      const double off_m = Distance(frame.Centre(cell), goal);
      if (!field.Reaches(cell) || off_m > reach_m + frame.resolution_m) continue;
      const double cost_m =
          off_m + kCrampWeight * std::max(0.0, costs.options().turning_m - costs.ClearanceM(cell));
      if (cost_m < best_m) {
        best_m = cost_m;
        best = cell;
      }
    }
  }
  return best;
}

DangerOptions DangerFor(const RouteCommand& order, const RouteOptions& options) {
  constexpr double kSideRoomM = 0.04;
  DangerOptions danger = options.danger;
  if (order.may_squeeze) {
    danger.allowed_min_m = std::min(danger.allowed_min_m, options.body.width_m / 2 + kSideRoomM);
  }
  return danger;
}

}  // namespace

void RouteOptions::Declare(Options options, const Body& robot) {
  body = robot;
  danger.Declare(options.Section("danger"), body);
  lattice.Declare(options.Section("lattice"));
  options.Number("smoothing_m", smoothing_m, {0, 2}, "Standard deviation of the path's smoothing");
  options.Number("stall_s", stall_s, {2, 600},
                 "This long without progress marks the way as blocked");
  options.Number("blocked_spot_life_s", blocked_spot_life_s, {1, 3600}, "When it is tried again");
}

void Navigator::Step(const RouteInputs& inputs) {
  const RouteCommand& order = inputs.command;
  const bool is_new = order.serial != status_.echo.serial();
  if (is_new) danger_ = DangerFor(order, options_);
  const bool stalled = NoticeStall(inputs);
  const bool terrain_is_new = NoticeTerrain(inputs);
  ExpireBlockedSpots(inputs.now_s);
  command_.has_subject = order.has_subject;
  command_.subject = order.subject.xy();
  command_.subject_is_for_laser = order.subject_is_for_laser;
  command_.map_from_local = inputs.map.map_from_local;
  command_.purpose = order.purpose;

  Progress progress = is_new ? Progress::executing : status_.echo.progress();
  if (order.motion != Motion::travel) {
    if (is_new) Order(order.motion);
  } else if (progress == Progress::executing) {
    if (is_new || stalled || HasGoalMoved(order) || !IsStillSafe(inputs, HazardsOf(inputs)) ||
        (terrain_is_new && !IsStillStable()) || UnheededLimbRoom(inputs) != nullptr) {
      if (!PlanRoundLimbs(inputs)) {
        Order(Motion::hold);
        progress = Progress::error;
      }
    } else if (inputs.decision != nullptr) {
      progress = ProgressOf(command_.serial, inputs.decision->echo);
    }
  }

  status_.echo = {order.serial, progress};
  status_.reason = progress == Progress::error ? "no route" : "";
  if (progress == Progress::error) command_.purpose += ": no route";
  const std::vector<Vec2>& path = command_.waypoints;
  status_.remaining_m = path.empty() ? 0 : LengthOf(path) - DistanceAlong(path, inputs.robot);
}

void Navigator::ExpireBlockedSpots(double now_s) {
  std::erase_if(blocked_spots_, [&](const BlockedSpot& spot) { return spot.until_s < now_s; });
  status_.blocked_spots.clear();
  for (const BlockedSpot& spot : blocked_spots_) status_.blocked_spots.push_back(spot.place);
}

Hazards Navigator::HazardsOf(const RouteInputs& inputs) const {
  Hazards hazards{.obstacles = inputs.unmapped_obstacles,
                  .keep_out_zones = inputs.keep_out_zones,
                  .may_cross_unknown = inputs.command.through_unknown,
                  .terrain = inputs.terrain,
                  .unmapped = inputs.obstacles,
                  .driven = inputs.driven,
                  .driven_radius_m = DrivenRadiusM(options_.body)};
  for (const BlockedSpot& spot : blocked_spots_) hazards.obstacles.push_back(spot.place);
  if (!inputs.obstacles) return hazards;
  for (const LimbRoom& room : inputs.obstacles->limb_rooms) {
    const auto radius_m = limb_radii_m_.find(room.victim_id);
    if (radius_m == limb_radii_m_.end()) continue;
    std::ranges::copy_if(room.floor, std::back_inserter(hazards.obstacles), [&](Vec2 place) {
      return Distance(place, room.centre) < radius_m->second;
    });
  }
  return hazards;
}

// A limb room is an obstacle. Only where that leaves no route, it shrinks towards its victim until
// one passes, and then by a step more, so that the path does not scrape along the far wall.
bool Navigator::PlanRoundLimbs(const RouteInputs& inputs) {
  constexpr double kStepM = 0.2;
  limb_radii_m_.clear();
  if (!Plan(inputs, HazardsOf(inputs))) return false;
  while (const LimbRoom* room = UnheededLimbRoom(inputs)) {
    const double to_ends_m =
        std::min(Distance(room->centre, inputs.robot), Distance(room->centre, inputs.command.goal));
    double& radius_m = limb_radii_m_[room->victim_id];
    radius_m = std::min(room->radius_m, to_ends_m - danger_.turning_m);
    if (Plan(inputs, HazardsOf(inputs))) continue;
    do {
      radius_m -= kStepM;
    } while (!Plan(inputs, HazardsOf(inputs)) && radius_m > 0);
    radius_m -= kStepM;
    Plan(inputs, HazardsOf(inputs));
  }
  return true;
}

const LimbRoom* Navigator::UnheededLimbRoom(const RouteInputs& inputs) const {
  if (!inputs.obstacles) return nullptr;
  for (const LimbRoom& room : inputs.obstacles->limb_rooms) {
    const auto passes = [&](const Checkpoint& point) {
      return Distance(point.place, room.centre) < room.radius_m + danger_.safe_min_m;
    };
    if (!limb_radii_m_.contains(room.victim_id) && std::ranges::any_of(checkpoints_, passes)) {
      return &room;
    }
  }
  return nullptr;
}

// As it does with a loop closure.
bool Navigator::HasGoalMoved(const RouteCommand& order) const {
  constexpr double kGoalMovedM = 0.1;
  return Distance(order.goal, planned_goal_) > kGoalMovedM;
}

// The map shows a way that the robot cannot take: something low, or a gap narrower than it looks.
bool Navigator::NoticeStall(const RouteInputs& inputs) {
  constexpr double kProgressM = 0.5;
  const bool is_trying = inputs.decision != nullptr && inputs.decision->wants_to_move;
  if (!is_trying || !stall_anchor_ ||
      Distance(stall_anchor_->pose.position(), inputs.robot) > kProgressM) {
    stall_anchor_ = {inputs.now_s, {inputs.robot.x, inputs.robot.y}};
  }
  if (inputs.now_s - stall_anchor_->stamp_s < options_.stall_s || command_.waypoints.empty())
    return false;
  stall_anchor_.reset();
  const double ahead_m = DistanceAlong(command_.waypoints, inputs.robot) + danger_.safe_min_m;
  blocked_spots_.push_back(
      {PointAlong(command_.waypoints, ahead_m), inputs.now_s + options_.blocked_spot_life_s});
  return true;
}

bool Navigator::IsStillSafe(const RouteInputs& inputs, const Hazards& hazards) {
  constexpr double kStrayM = 0.6;
  const auto nearest = std::ranges::min_element(checkpoints_, {}, [&](const Checkpoint& point) {
    return Distance(point.place, inputs.robot);
  });
  if (Distance(nearest->place, inputs.robot) > kStrayM) return false;
  checkpoints_.erase(checkpoints_.begin(), nearest);
  const bool has_relief = inputs.terrain && !inputs.terrain->kinds.empty();
  const bool has_fixed =
      inputs.obstacles && !(inputs.obstacles->touches.empty() && inputs.obstacles->bodies.empty());
  if (!inputs.map_is_new && hazards.obstacles.empty() && !has_relief && !has_fixed) return true;

  // Between maps, only the stretch that the laser can see may have changed.
  constexpr std::size_t kInSight = 30;
  const std::size_t count =
      inputs.map_is_new ? checkpoints_.size() : std::min(kInSight, checkpoints_.size());
  std::vector<Vec2> places;
  places.reserve(count);
  for (std::size_t i = 0; i < count; ++i) places.push_back(checkpoints_[i].place);
  const CostMap costs(inputs.map, Area::Around(places, danger_.safe_min_m), hazards, inputs.robot,
                      danger_);
  return std::all_of(checkpoints_.begin(), checkpoints_.begin() + count,
                     [&](const Checkpoint& point) {
                       return costs.ClearanceM(point.place) >= point.needed_clearance_m;
                     });
}

bool Navigator::NoticeTerrain(const RouteInputs& inputs) {
  if (std::exchange(terrain_, inputs.terrain) == inputs.terrain) return false;
  ground_.reset();
  if (terrain_ && !terrain_->kinds.empty() && options_.lattice.enabled) {
    ground_.emplace(*terrain_, options_.body, options_.lattice.stability);
  }
  return true;
}

// Fails where the ground has turned out so much worse that another way may now be better.
bool Navigator::IsStillStable() const {
  constexpr double kWorseM = 1.5;
  constexpr double kWorseShare = 0.3;
  if (!ground_) return true;
  std::vector<Vec2> places;
  double planned_m = 0;
  for (const Checkpoint& point : checkpoints_) {
    places.push_back(point.place);
    planned_m += kCheckEveryM * point.risk;
  }
  const std::vector<double> risks = RisksAlong(places, *ground_);
  return kCheckEveryM * std::accumulate(risks.begin(), risks.end(), 0.0) <
         (1 + kWorseShare) * planned_m + kWorseM;
}

// Most goals are near, and a plan over the whole map costs many times more.
bool Navigator::Plan(const RouteInputs& inputs, const Hazards& hazards) {
  constexpr double kDetourM = 3;
  constexpr double kBeyondMapM = 50;
  planned_goal_ = inputs.command.goal;
  const Area mapped = Area::Of(inputs.map.frame);
  const Vec2 inside{std::clamp(planned_goal_.x, mapped.low.x, mapped.high.x),
                    std::clamp(planned_goal_.y, mapped.low.y, mapped.high.y)};
  if (Distance(inside, planned_goal_) > kBeyondMapM) return false;

  const Area near = Area::Around(std::array{inputs.robot, planned_goal_}, kDetourM);
  const bool is_short = Distance(inputs.robot, planned_goal_) < 2 * kDetourM;
  if (is_short &&
      PlanWithin({inputs.map, near, hazards, inputs.robot, danger_}, inputs, Reach::flat_ground) &&
      LengthOf(command_.waypoints) < Distance(inputs.robot, planned_goal_) + 2 * kDetourM) {
    return true;  // No path that leaves the area can be shorter.
  }
  const Area whole =
      Area::Around(std::array{mapped.low, mapped.high, inputs.robot, planned_goal_}, 1);
  return PlanWithin({inputs.map, whole, hazards, inputs.robot, danger_}, inputs, Reach::any_ground);
}

bool Navigator::PlanWithin(const CostMap& costs, const RouteInputs& inputs, Reach reach) {
  const bool is_roomy = costs.ClearanceM(planned_goal_) >= danger_.turning_m;
  const CostField field =
      costs.FieldFrom(inputs.robot, is_roomy ? std::optional(planned_goal_) : std::nullopt);
  const std::optional<Cell> end = NearestStand(costs, field, planned_goal_, inputs.command.reach_m);
  if (!end) return false;
  std::vector<Vec2> cells = field.Descend(*end);
  std::ranges::reverse(cells);
  const std::vector<Vec2> path = SmoothPath(cells, costs, options_.smoothing_m);
  if (!LeavesFlatGround(path)) {
    SetCheckpoints(path, costs);
    Order(Motion::travel, ReduceWaypoints(path, costs));
    return true;
  }

  if (reach == Reach::flat_ground) return false;  // A long way round may be the better one.
  return PlanForStability(costs, inputs, path);
}

// Replaces a 2D path by one from the lattice, with the same ends.
bool Navigator::PlanForStability(const CostMap& costs, const RouteInputs& inputs,
                                 std::span<const Vec2> flat_path) {
  const Pose2 start{inputs.robot.x, inputs.robot.y, inputs.heading_rad};
  const std::optional<LatticePath> stable =
      PlanOnLattice(costs, *ground_, start, flat_path.back(), options_.lattice);
  if (!stable) return false;
  std::vector<Vec2> places{flat_path.front()};
  for (const Pose2& pose : stable->poses) {
    const Vec2 place = pose.position();  // A turn on the spot repeats it.
    if (place != stable->poses.front().position() && place != places.back())
      places.push_back(place);
  }
  places.push_back(flat_path.back());
  // Shaping knows nothing of slopes, so the path is smoothed less and keeps its waypoints.
  const std::vector<Vec2> path =
      SmoothPath(Resample(places, costs.frame().resolution_m), costs, options_.smoothing_m / 2);
  SetCheckpoints(path, costs);
  Order(Motion::travel, Resample(path, 2 * kCheckEveryM));
  return true;
}

bool Navigator::LeavesFlatGround(std::span<const Vec2> path) const {
  constexpr double kNoRisk = 1.3;  // What the noise of a mapped floor comes to.
  return ground_ && std::ranges::max(RisksAlong(Resample(path, kCheckEveryM), *ground_)) > kNoRisk;
}

// Walls flicker by a cell as the map firms up, which must not fail a path that has room to spare.
void Navigator::SetCheckpoints(std::span<const Vec2> path, const CostMap& costs) {
  checkpoints_.clear();
  const std::vector<Vec2> places = Resample(path, kCheckEveryM);
  for (const Vec2 place : places) {
    const double planned_m = costs.ClearanceM(place);
    const double comfortable_m =
        std::min(planned_m, danger_.safe_min_m) - 1.5 * costs.frame().resolution_m;
    checkpoints_.push_back(
        {place, std::max(comfortable_m, std::min(planned_m, danger_.allowed_min_m) - 1e-3)});
  }
  if (!ground_) return;
  const std::vector<double> risks = RisksAlong(places, *ground_);
  for (std::size_t i = 0; i < risks.size(); ++i) checkpoints_[i].risk = risks[i];
}

void Navigator::Order(Motion motion, std::vector<Vec2> waypoints) {
  ++command_.serial;
  command_.motion = motion;
  command_.waypoints = std::move(waypoints);
}

}  // namespace kelpie
