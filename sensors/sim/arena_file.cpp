// Reads an arena's YAML file.

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "sensors/sim/arena.hpp"
#include "sensors/sim/chassis.hpp"

namespace kelpie {
namespace {

constexpr Range kAnyYaw{-4 * kPi, 4 * kPi};  // Refuses degrees.

Vec2 ReadPlace(Options options, const GridFrame& plan) {
  const Vec2 far = plan.origin + plan.resolution_m * Vec2{1.0 * plan.width, 1.0 * plan.height};
  Vec2 place;
  options.Require({"x", "y"});
  options.Number("x", place.x, {plan.origin.x, far.x}, "On the floor plan");
  options.Number("y", place.y, {plan.origin.y, far.y}, "On the floor plan");
  return place;
}

WallPatch ReadPatch(Options options, const GridFrame& plan) {
  const Vec2 place = ReadPlace(options, plan);
  WallPatch patch{.centre = {place.x, place.y, 0.6}};
  options.Require({"yaw"});
  options.Number("z", patch.centre.z, {0, Arena::kWallHeightM}, "Height of its centre");
  options.Number("yaw", patch.yaw, kAnyYaw, "The way it faces");
  options.Number("size_m", patch.size_m, {0.005, 2}, "Its width");
  return patch;
}

WarmDisc ReadDisc(Options options, const GridFrame& plan, double usual_c, Range temperatures_c) {
  WarmDisc disc{.patch = ReadPatch(options, plan), .temperature_c = usual_c};
  options.Number("temperature_c", disc.temperature_c, temperatures_c, "Of its surface");
  options.Flag("moves", disc.moves, "Whether a camera can see it move");
  options.Flag("breathes", disc.breathes, "Whether it gives off CO2");
  return disc;
}

PrintedCode ReadCode(Options options, const GridFrame& plan) {
  PrintedCode code{.patch = ReadPatch(options, plan)};
  options.Require({"kind", "text"});
  options.Choice("kind", code.kind, {"qr", "apriltag"}, "The kind of code");
  options.Text("text", code.text, "What it says, or the tag's number");
  return code;
}

Walker ReadWalker(Options options, const GridFrame& plan) {
  Walker walker{.from = ReadPlace(options, plan)};
  walker.to = options.Has("to") ? ReadPlace(options.Section("to"), plan) : walker.from;
  options.Number("speed_mps", walker.speed_mps, {0, 3}, "Walking speed");
  options.Number("arrives_s", walker.arrives_s, {0, 1e9}, "When they appear");
  options.Number("leaves_s", walker.leaves_s, {walker.arrives_s, 1e9}, "When they are gone");
  return walker;
}

TerrainPiece ReadPiece(Options options, const GridFrame& plan) {
  constexpr Range kSideM{0.01, 200};
  const Vec2 place = ReadPlace(options, plan);
  TerrainPiece piece{.centre = {place.x, place.y, 0}};
  options.Require({"kind", "length_m", "width_m", "height_m"});
  options.Choice("kind", piece.kind, {"block", "ramp", "stairs", "stepfield", "overhang"},
                 "The kind of terrain");
  options.Number("yaw", piece.centre.yaw, kAnyYaw, "The way its length lies");
  options.Number("length_m", piece.length_m, kSideM, "Along the yaw");
  options.Number("width_m", piece.width_m, kSideM, "Across the yaw");
  const bool hangs = piece.kind == TerrainPiece::Kind::overhang;
  options.Number("height_m", piece.height_m, {hangs ? 0 : -20.0, 5}, "Negative sinks it");
  if (hangs) options.Number("thickness_m", piece.thickness_m, {0.01, 5}, "Above its underside");
  if (piece.kind == TerrainPiece::Kind::stairs) {
    options.Integer("steps", piece.steps, {0, 200}, "0 for the fewest that rise 0.1 m or less");
  }
  return piece;
}

Terrain ReadTerrain(Options root, const GridFrame& plan) {
  constexpr double kMaxStepfieldM2 = 10'000;  // Each of its million posts is stored.
  std::vector<TerrainPiece> pieces;
  double stepfield_m2 = 0;
  for (Options options : root.List("terrain")) {
    const TerrainPiece& piece = pieces.emplace_back(ReadPiece(options, plan));
    if (piece.kind == TerrainPiece::Kind::stepfield) stepfield_m2 += piece.length_m * piece.width_m;
  }
  if (stepfield_m2 > kMaxStepfieldM2) {
    root.Fail("terrain", fmt::format("has over {:g} m² of stepfields", kMaxStepfieldM2));
  }
  return Terrain(pieces);
}

Grid ReadPlan(Options root, const std::filesystem::path& folder, const ArenaFiles& files) {
  std::string name;
  root.Text("floor_plan", name, "A ROS map_server file");
  try {
    return LoadFloorPlan(folder / name, files);
  } catch (const InputError& error) {
    root.Fail("floor_plan", fmt::format("cannot be used: {}", error.what()));
  }
}

}  // namespace

Arena LoadArena(const std::filesystem::path& path, const Body& body, const ArenaFiles& files) {
  Settings settings = files.settings(path);
  Options root = settings.root();
  root.Require({"floor_plan", "start"});
  Arena arena{.plan = ReadPlan(root, path.parent_path(), files)};
  const GridFrame& plan = arena.plan.frame;

  const Vec2 start = ReadPlace(root.Section("start"), plan);
  arena.start = {start.x, start.y, 0};
  root.Section("start").Number("yaw", arena.start.yaw, kAnyYaw, "The robot's heading");
  root.Number("minutes", arena.minutes, {0.01, 1440}, "The time allowed");
  root.Number("ambient_c", arena.ambient_c, {-50, 100}, "The temperature of walls and floor");
  for (Options victim : root.List("victims")) {
    arena.victims.push_back(ReadDisc(victim, plan, 33, {-50, 45}));
  }
  for (Options source : root.List("heat_sources")) {
    arena.heat_sources.push_back(ReadDisc(source, plan, 55, {-50, 1000}));
  }
  for (Options code : root.List("codes")) arena.codes.push_back(ReadCode(code, plan));
  for (Options walker : root.List("people")) arena.people.push_back(ReadWalker(walker, plan));
  arena.terrain = ReadTerrain(root, plan);
  settings.RejectUnknownKeys();

  if (arena.Touches(body, arena.start)) root.Fail("start", "puts the robot in a wall");
  const Chassis chassis(arena.terrain, body, arena.start);
  if (chassis.IsBlockedAt(arena.start)) root.Fail("start", "puts the robot in an overhang");
  if (chassis.stance().TiltRad() > Radians(30)) root.Fail("start", "tilts the robot by over 30°");
  return arena;
}

}  // namespace kelpie
