#pragma once

#include <map>
#include <optional>
#include <vector>

#include "behaviors/lattice/rough_route.hpp"
#include "mapping/paths/cost_map.hpp"
#include "schemas/messages/hierarchy.hpp"

namespace kelpie {

struct RouteOptions {
  DangerOptions danger;
  LatticeOptions lattice;
  Body body;
  double smoothing_m = 0.3;
  double stall_s = 12;  // Long enough for Back Off to have had two tries.
  double blocked_spot_life_s = 40;

  void Declare(Options options, const Body& robot);
};

// What the route level knows in one cycle.
struct RouteInputs {
  double now_s = 0;
  const RouteCommand& command;
  const Grid& map;
  bool map_is_new = false;
  Vec2 robot;
  std::vector<Vec2> unmapped_obstacles;
  std::vector<KeepOutZone> keep_out_zones;
  const Decision* decision = nullptr;
  double heading_rad = 0;
  std::shared_ptr<const TerrainMap> terrain;   // May be null.
  std::shared_ptr<const Obstacles> obstacles;  // May be null.
  std::vector<Vec2> driven;  // Where the robot has been, if that is to overrule the map.
};

// Plans a path to the mission's goal, checks it against each new map and against what the laser
// sees now, and plans again where it fails: Robbie's section 5. A path that leaves flat ground is
// planned again on the lattice.
class Navigator {
 public:
  explicit Navigator(const RouteOptions& options) : options_(options) {}

  void Step(const RouteInputs& inputs);

  const BehaviorCommand& command() const { return command_; }
  const RouteStatus& status() const { return status_; }

 private:
  struct BlockedSpot {
    Vec2 place;
    double until_s;
  };
  struct Checkpoint {
    Vec2 place;
    double needed_clearance_m;
    double risk = 1;
  };
  enum class Reach { flat_ground, any_ground };

  void ExpireBlockedSpots(double now_s);
  Hazards HazardsOf(const RouteInputs& inputs) const;
  bool HasGoalMoved(const RouteCommand& order) const;
  bool NoticeStall(const RouteInputs& inputs);
  bool IsStillSafe(const RouteInputs& inputs, const Hazards& hazards);
  bool NoticeTerrain(const RouteInputs& inputs);
  bool IsStillStable() const;
  bool PlanRoundLimbs(const RouteInputs& inputs);
  const LimbRoom* UnheededLimbRoom(const RouteInputs& inputs) const;
  bool Plan(const RouteInputs& inputs, const Hazards& hazards);
  bool PlanWithin(const CostMap& costs, const RouteInputs& inputs, Reach reach);
  bool PlanForStability(const CostMap& costs, const RouteInputs& inputs,
                        std::span<const Vec2> flat_path);
  bool LeavesFlatGround(std::span<const Vec2> path) const;
  void SetCheckpoints(std::span<const Vec2> path, const CostMap& costs);
  void Order(Motion motion, std::vector<Vec2> waypoints = {});

  RouteOptions options_;
  DangerOptions danger_ = options_.danger;  // For the present order.
  BehaviorCommand command_;
  RouteStatus status_;
  Vec2 planned_goal_;
  std::vector<Checkpoint> checkpoints_;
  std::vector<BlockedSpot> blocked_spots_;
  std::map<std::uint32_t, double>
      limb_radii_m_;  // By victim: how much of their room the path leaves.
  std::optional<StampedPose> stall_anchor_;
  std::shared_ptr<const TerrainMap> terrain_;
  std::optional<GroundModel> ground_;
};

}  // namespace kelpie
