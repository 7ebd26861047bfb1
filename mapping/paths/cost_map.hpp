#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "mapping/paths/cost_field.hpp"
#include "schemas/geometry/body.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/obstacles.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// Robbie's equation 5. Distances run from the robot's centre to the centre of an occupied cell.
struct DangerOptions {
  double allowed_min_m = 0.34;
  double turning_m = 0.41;
  double safe_min_m = 0.65;
  double safe_max_m = 2.5;
  double weight_per_m2 = 20;

  // The defaults follow from the body's size.
  void Declare(Options options, const Body& body);
};

// A rectangle of the map frame.
struct Area {
  Vec2 low;
  Vec2 high;

  static Area Of(const GridFrame& frame);
  static Area Around(std::span<const Vec2> places, double margin_m);
};

// What the planner must avoid although the map shows it free, and what it may risk.
struct Hazards {
  std::vector<Vec2> obstacles;
  std::vector<KeepOutZone> keep_out_zones;
  bool may_cross_unknown = false;
  std::shared_ptr<const TerrainMap> terrain;  // May be null.
  std::shared_ptr<const Obstacles> unmapped;  // May be null.
  // The map is overruled within `driven_radius_m` of these places, where the robot has driven.
  std::vector<Vec2> driven;
  double driven_radius_m = 0;
};

// A part of the map as the planner sees it, for a robot that stands at `robot`. There is always a
// way out of the robot's own place, even where that is too near a wall or inside a keep-out zone.
class CostMap {
 public:
  CostMap(const Grid& map, Area area, const Hazards& hazards, Vec2 robot,
          const DangerOptions& options);

  const GridFrame& frame() const { return map_.frame; }
  const Grid& map() const { return map_; }  // That part of the map, without the hazards.
  const std::vector<Danger>& danger() const { return danger_; }
  const DangerOptions& options() const { return options_; }

  // Zero outside the area.
  double ClearanceM(Cell cell) const {
    return frame().Contains(cell) ? clearance_m_[frame().Index(cell)] : 0;
  }
  double ClearanceM(Vec2 place) const { return ClearanceM(frame().CellAt(place)); }

  bool IsPassable(Cell cell) const {
    return frame().Contains(cell) && danger_[frame().Index(cell)] != kImpassable;
  }

  // The field of one source. It must not outlive this map.
  CostField FieldFrom(Vec2 source, std::optional<Vec2> stop_at = std::nullopt) const;

 private:
  void MindPeople(const Obstacles& unmapped);
  void OpenWayOut(Vec2 robot);

  DangerOptions options_;
  Grid map_;
  std::vector<float> clearance_m_;
  std::vector<Danger> danger_;
};

}  // namespace kelpie
