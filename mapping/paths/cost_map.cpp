#include "mapping/paths/cost_map.hpp"

#include <algorithm>
#include <array>

#include <opencv2/imgproc.hpp>

namespace kelpie {
namespace {

// In lengths of safe floor.
constexpr double kCannotTurnDanger = 4;
constexpr double kUnknownDanger = 1;
constexpr double kLostDanger = 0.5;  // The most that being far from every landmark costs.
constexpr double kTrespassDanger = 20;
constexpr double kUnevenDanger = 1;
constexpr double kLimbDanger = 10;
constexpr double kWalkwayDanger = 3;

Danger ToDanger(double lengths) {
  return static_cast<Danger>(std::min(lengths * kStraightCost, kImpassable - 1.0));
}

double DangerOf(double clearance_m, const DangerOptions& options) {
  if (clearance_m > options.safe_max_m) {
    return std::min(kLostDanger,
                    options.weight_per_m2 * std::pow(clearance_m - options.safe_max_m, 2));
  }
  const double cramp = std::max(0.0, options.turning_m - clearance_m) /
                       std::max(0.01, options.turning_m - options.allowed_min_m);
  return options.weight_per_m2 * std::pow(std::max(0.0, options.safe_min_m - clearance_m), 2) +
         kCannotTurnDanger * cramp;
}

// DangerOf() in steps of 5 mm, which is cheaper than working it out for every cell.
class DangerTable {
 public:
  explicit DangerTable(const DangerOptions& options)
      : dangers_(static_cast<std::size_t>(kStepsPerM * (options.safe_max_m + 1))),
        last_step_(static_cast<float>(dangers_.size() - 1)) {
    for (std::size_t step = 0; step < dangers_.size(); ++step) {
      const double clearance_m = (step + 0.5) / kStepsPerM;
      dangers_[step] = clearance_m < options.allowed_min_m
                           ? kImpassable
                           : ToDanger(DangerOf(clearance_m, options));
    }
  }

  Danger At(float clearance_m) const {
    return dangers_[static_cast<int>(std::min(kStepsPerM * clearance_m, last_step_))];
  }

 private:
  static constexpr float kStepsPerM = 200;

  std::vector<Danger> dangers_;
  float last_step_;
};

Grid Crop(const Grid& map, Area area) {
  const Cell low = map.frame.CellAt(area.low);
  const Cell high = map.frame.CellAt(area.high);
  Grid part{.frame = {.origin = map.frame.origin +
                                map.frame.resolution_m * Vec2{1.0 * low.x, 1.0 * low.y},
                      .resolution_m = map.frame.resolution_m,
                      .width = high.x - low.x + 1,
                      .height = high.y - low.y + 1},
            .map_from_local = map.map_from_local};
  part.cells.assign(part.frame.size(), kUnknownCell);
  const int left = std::max(low.x, 0);
  const int count = std::min(high.x + 1, map.frame.width) - left;
  for (int y = std::max(low.y, 0); count > 0 && y <= std::min(high.y, map.frame.height - 1); ++y) {
    std::copy_n(&map.cells[map.frame.Index({left, y})], count,
                &part.cells[part.frame.Index({left - low.x, y - low.y})]);
  }
  return part;
}

std::vector<cv::Point> Outline(const KeepOutZone& zone, const GridFrame& frame) {
  std::vector<cv::Point> outline;
  for (const Vec2 corner : zone.corners) {
    const Cell cell = frame.CellAt(corner);
    outline.emplace_back(cell.x, cell.y);
  }
  return outline;
}

// Calls `visit(index, kind)` for the cells of `frame` whose ground is not plain.
template <class Visit>
void ForEachRough(const TerrainMap* terrain, const GridFrame& frame, Visit visit) {
  for (int index = 0; terrain != nullptr && index < std::ssize(terrain->kinds); ++index) {
    const GroundKind kind = terrain->kinds[index];
    if (kind != GroundKind::uneven && !IsInaccessible(kind)) continue;
    const Vec2 centre = terrain->frame.Centre(terrain->frame.CellOf(index));
    const Vec2 half_cell = 0.499 * terrain->frame.resolution_m * Vec2{1, 1};
    const Cell low = frame.CellAt(centre - half_cell);
    const Cell high = frame.CellAt(centre + half_cell);
    for (int y = std::max(low.y, 0); y <= std::min(high.y, frame.height - 1); ++y) {
      for (int x = std::max(low.x, 0); x <= std::min(high.x, frame.width - 1); ++x) {
        visit(frame.Index({x, y}), kind);
      }
    }
  }
}

template <class Visit>
void ForEachWithin(const GridFrame& frame, std::span<const Vec2> places, double radius_m,
                   Visit visit) {
  for (const Vec2 place : places) {
    const Cell low = frame.CellAt(place - Vec2{radius_m, radius_m});
    const Cell high = frame.CellAt(place + Vec2{radius_m, radius_m});
    for (int y = std::max(low.y, 0); y <= std::min(high.y, frame.height - 1); ++y) {
      for (int x = std::max(low.x, 0); x <= std::min(high.x, frame.width - 1); ++x) {
        if (Distance(frame.Centre({x, y}), place) <= radius_m) visit(frame.Index({x, y}));
      }
    }
  }
}

// The distance transform measures clearance from the zeros.
constexpr std::uint8_t kClosedFloor = 0;
constexpr std::uint8_t kOpenFloor = 1;
constexpr std::uint8_t kTrespassFloor = 2;

cv::Mat OpenFloor(const Grid& map, const Hazards& hazards) {
  cv::Mat floor(map.frame.height, map.frame.width, CV_8U);
  std::ranges::transform(map.cells, floor.data, [](std::uint8_t cell) {
    return IsOccupied(cell) ? kClosedFloor : kOpenFloor;
  });
  const auto close = [&](Vec2 obstacle) {
    const Cell cell = map.frame.CellAt(obstacle);
    if (map.frame.Contains(cell)) floor.data[map.frame.Index(cell)] = kClosedFloor;
  };
  std::ranges::for_each(hazards.obstacles, close);
  if (hazards.unmapped) ForEachFixedPoint(*hazards.unmapped, close);
  ForEachRough(hazards.terrain.get(), map.frame, [&](int index, GroundKind kind) {
    if (IsInaccessible(kind)) floor.data[index] = kClosedFloor;
  });
  return floor;
}

// A zone that holds the robot is only costly, so that it can get out.
void MarkKeepOutZones(std::span<const KeepOutZone> zones, const GridFrame& frame, Vec2 robot,
                      cv::Mat& floor) {
  const Cell own = frame.CellAt(robot);
  for (const KeepOutZone& zone : zones) {
    const std::vector<cv::Point> outline = Outline(zone, frame);
    const bool holds_robot =
        cv::pointPolygonTest(outline, cv::Point(own.x, own.y), /*measureDist=*/false) >= 0;
    cv::Mat inside = cv::Mat::zeros(floor.size(), CV_8U);
    cv::fillPoly(inside, std::vector{outline}, 255);
    floor.setTo(holds_robot ? kTrespassFloor : kClosedFloor, inside & (floor != kClosedFloor));
  }
}

}  // namespace

void DangerOptions::Declare(Options options, const Body& body) {
  // Mapped walls stand a little proud of true ones, so this still leaves room to turn.
  const double radius_m = std::round(100 * body.TurningRadiusM()) / 100;
  const auto beyond_radius = [&](int centimetres) { return (100 * radius_m + centimetres) / 100; };
  allowed_min_m = beyond_radius(-1);
  turning_m = beyond_radius(6);
  safe_min_m = beyond_radius(30);
  options.Number("allowed_min_m", allowed_min_m, {body.width_m / 2, 5},
                 "No path comes nearer to an obstacle");
  options.Number("turning_m", turning_m, {body.width_m / 2, 5}, "Room to stop and turn in comfort");
  options.Number("safe_min_m", safe_min_m, {0, 5}, "Nearer to an obstacle than this is dangerous");
  options.Number("safe_max_m", safe_max_m, {safe_min_m, 100}, "Further from all landmarks is too");
  options.Number("weight_per_m2", weight_per_m2, {0, 200}, "How much danger counts against length");
}

Area Area::Of(const GridFrame& frame) {
  return {frame.Centre({-1, -1}), frame.Centre({frame.width, frame.height})};
}

Area Area::Around(std::span<const Vec2> places, double margin_m) {
  Area area{places.front(), places.front()};
  for (const Vec2 place : places) {
    area.low = {std::min(area.low.x, place.x), std::min(area.low.y, place.y)};
    area.high = {std::max(area.high.x, place.x), std::max(area.high.y, place.y)};
  }
  return {area.low - Vec2{margin_m, margin_m}, area.high + Vec2{margin_m, margin_m}};
}

CostMap::CostMap(const Grid& map, Area area, const Hazards& hazards, Vec2 robot,
                 const DangerOptions& options)
    : options_(options),
      map_(Crop(map, area)),
      clearance_m_(frame().size()),
      danger_(frame().size()) {
  const auto set_free = [&](int index) { map_.cells[index] = 0; };
  ForEachWithin(frame(), hazards.driven, hazards.driven_radius_m, set_free);
  if (hazards.unmapped)
    ForEachWithin(frame(), hazards.unmapped->walkways, kWalkwayRadiusM, set_free);
  cv::Mat floor = OpenFloor(map_, hazards);
  MarkKeepOutZones(hazards.keep_out_zones, frame(), robot, floor);

  cv::Mat clearance(floor.size(), CV_32F, clearance_m_.data());
  cv::distanceTransform(floor, clearance, cv::DIST_L2, cv::DIST_MASK_PRECISE);
  clearance *= frame().resolution_m;

  const DangerTable by_clearance(options);
  for (std::size_t i = 0; i < danger_.size(); ++i) {
    Danger danger = by_clearance.At(clearance_m_[i]);
    if (danger != kImpassable && floor.data[i] == kTrespassFloor)
      danger = ToDanger(kTrespassDanger);
    if (danger != kImpassable && !IsFree(map_.cells[i])) {
      danger = hazards.may_cross_unknown ? std::max(danger, ToDanger(kUnknownDanger)) : kImpassable;
    }
    danger_[i] = danger;
  }
  ForEachRough(hazards.terrain.get(), frame(), [&](int index, GroundKind /*kind*/) {
    danger_[index] = std::max(danger_[index], ToDanger(kUnevenDanger));
  });
  OpenWayOut(robot);
  if (hazards.unmapped) MindPeople(*hazards.unmapped);
}

void CostMap::MindPeople(const Obstacles& unmapped) {
  const auto raise = [&](std::span<const Vec2> places, double radius_m, double lengths) {
    ForEachWithin(frame(), places, options_.turning_m + radius_m,
                  [&](int index) { danger_[index] = std::max(danger_[index], ToDanger(lengths)); });
  };
  raise(unmapped.walkways, kPersonRadiusM, kWalkwayDanger);
  for (const LimbRoom& room : unmapped.limb_rooms) raise(room.floor, 0, kLimbDanger);
}

// Opens the cells near the robot that are no worse than its own. Its own floor counts as free,
// although the laser may never have seen it.
void CostMap::OpenWayOut(Vec2 robot) {
  const Cell own = frame().CellAt(robot);
  const double least_m = std::min(ClearanceM(own), options_.allowed_min_m) - 1e-3;
  const int reach = static_cast<int>(2 * options_.allowed_min_m / frame().resolution_m);
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) {
      const Cell cell = own + Cell{x, y};
      if (!frame().Contains(cell) || IsPassable(cell) || ClearanceM(cell) < least_m) continue;
      const bool is_own_floor =
          Distance(frame().Centre(cell), robot) <= 0.75 * options_.allowed_min_m;
      if (is_own_floor || (IsFree(ValueAt(map_, cell)) && ClearanceM(cell) > 0)) {
        danger_[frame().Index(cell)] = ToDanger(DangerOf(ClearanceM(cell), options_));
      }
    }
  }
}

CostField CostMap::FieldFrom(Vec2 source, std::optional<Vec2> stop_at) const {
  const std::array sources{frame().CellAt(source)};
  return {frame(), danger_, sources,
          stop_at ? std::optional(frame().CellAt(*stop_at)) : std::nullopt};
}

}  // namespace kelpie
