#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "schemas/geometry/body.hpp"
#include "sensors/sim/floor_plan.hpp"
#include "sensors/sim/prop.hpp"
#include "sensors/sim/terrain.hpp"

namespace kelpie {

// Something flat and upright on a wall, facing `yaw`.
struct WallPatch {
  Vec3 centre;
  double yaw = 0;
  double size_m = 0.2;
};

// A victim or a hot object.
struct WarmDisc {
  WallPatch patch;
  double temperature_c = 33;
  bool moves = false;
  bool breathes = false;
};

struct PrintedCode {
  enum class Kind { qr, apriltag };
  WallPatch patch;
  Kind kind = Kind::qr;
  std::string text;
};

// Someone who walks to and fro between two places, or stands where they are the same.
struct Walker {
  static constexpr double kRadiusM = 0.2;
  static constexpr double kHeightM = 1.75;
  static constexpr double kClothingC = 28;

  Vec2 from;
  Vec2 to;
  double speed_mps = 0.8;
  double arrives_s = 0;
  double leaves_s = 1e9;
};

// The truth about a simulated place, in its floor plan's frame.
struct Arena {
  static constexpr double kWallHeightM = 2;

  Grid plan;
  Pose2 start;
  double minutes = 20;
  double ambient_c = 20;
  std::vector<WarmDisc> victims;
  std::vector<WarmDisc> heat_sources;
  std::vector<PrintedCode> codes;
  std::vector<Walker> people;
  Terrain terrain;
  std::vector<Prop> props;  // Where they stand at the start.

  // Whatever is not free is solid, and so is all beyond the plan.
  bool IsSolid(Cell cell) const { return ValueAt(plan, cell) != 0; }

  // Whether the body overlaps a wall, or a prop that is in its way.
  bool Touches(const Body& body, const Pose2& pose) const;

  // The distance to the first solid cell, or infinity beyond `max_m`.
  double CastRay(Vec2 from, Vec2 direction, double max_m) const;
};

// Throws InputError with file, line and cause, also where `body` does not fit at the start.
Arena LoadArena(const std::filesystem::path& path, const Body& body,
                const ArenaFiles& files = FilesOnDisk());

}  // namespace kelpie
