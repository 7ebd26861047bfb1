// Reads an arena's YAML file.

#include <algorithm>
#include <iterator>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "sensors/sim/arena.hpp"
#include "sensors/sim/chassis.hpp"
#include "sensors/sim/internal/figures.hpp"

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

void ReadVictim(Options options, Arena& arena) {
  WarmDisc face = ReadDisc(options, arena.plan.frame, 33, {-50, 45});
  Posture posture = Posture::hidden;
  options.Choice("posture", posture, {"hidden", "sitting", "lying"}, "How much of them is there");
  const double ground_m = arena.terrain.HeightAt(face.patch.centre.xy());
  if (posture != Posture::hidden) {
    double& height_m = face.patch.centre.z;
    const double usual_m = ground_m + UsualFaceHeightM(posture);
    if (!options.Has("z")) height_m = usual_m;
    const double play_m = posture == Posture::sitting ? 0.35 : 0.1;
    if (std::abs(height_m - usual_m) > play_m + 1e-9) {
      options.Fail("z", fmt::format("must be from {:.2f} to {:.2f} in this posture",
                                    usual_m - play_m, usual_m + play_m));
    }
  }
  arena.victims.push_back(face);
  std::ranges::copy(BodyOf(face, posture, ground_m, arena.ambient_c),
                    std::back_inserter(arena.props));
}

void ReadProp(Options options, Arena& arena) {
  enum class Kind { box, cylinder, table };
  constexpr Range kSideM{0.002, 200};
  constexpr double kTableTopM = 0.03;
  Kind kind = Kind::box;
  options.Require({"kind", "height_m"});
  options.Choice("kind", kind, {"box", "cylinder", "table"}, "The kind of prop");
  const Vec2 place = ReadPlace(options, arena.plan.frame);
  Prop prop{.centre = {place.x, place.y, 0}};
  if (kind == Kind::cylinder) {
    options.Require({"diameter_m"});
    options.Number("diameter_m", prop.length_m, kSideM, "From side to side");
    prop.shape = Prop::Shape::cylinder;
    prop.width_m = prop.length_m;
  } else {
    options.Require({"length_m", "width_m"});
    options.Number("yaw", prop.centre.yaw, kAnyYaw, "The way its length lies");
    options.Number("length_m", prop.length_m, kSideM, "Along the yaw");
    options.Number("width_m", prop.width_m, kSideM, "Across the yaw");
  }
  options.Number("height_m", prop.top_m, {kind == Kind::table ? 2 * kTableTopM : 0.002, 5},
                 "Of its top, above the ground");
  options.Choice("surface", prop.surface, {"plain", "glass", "mirror", "black"},
                 "What it is made of");
  if (options.Has("temperature_c")) {
    options.Number("temperature_c", prop.temperature_c.emplace(), {-50, 1000}, "Of its surface");
  }
  if (kind == Kind::table) {
    prop.bottom_m = prop.top_m - kTableTopM;
  } else {
    options.Number("bottom_m", prop.bottom_m, {0, 5}, "Of its underside, above the ground");
    if (prop.bottom_m >= prop.top_m) options.Fail("bottom_m", "must be less than height_m");
    options.Number("mass_kg", prop.mass_kg, {0, 1000}, "0 fixes it in place");
    if (prop.mass_kg > 0 && prop.bottom_m > 0)
      options.Fail("mass_kg", "needs a prop that stands on the ground");
  }
  const double ground_m = arena.terrain.HeightAt(place);
  prop.bottom_m += ground_m;
  prop.top_m += ground_m;
  arena.props.push_back(prop);
  if (kind != Kind::table) return;

  double leg_m = 0.03;
  options.Number("leg_m", leg_m, {0.002, 1}, "The diameter of each leg");
  if (2 * leg_m > std::min(prop.length_m, prop.width_m)) {
    options.Fail(options.Has("leg_m") ? "leg_m" : "width_m", "leaves no room for four legs");
  }
  std::ranges::copy(LegsUnder(prop, leg_m, ground_m), std::back_inserter(arena.props));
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
  arena.terrain = ReadTerrain(root, plan);
  for (Options victim : root.List("victims")) ReadVictim(victim, arena);
  for (Options source : root.List("heat_sources")) {
    arena.heat_sources.push_back(ReadDisc(source, plan, 55, {-50, 1000}));
  }
  for (Options code : root.List("codes")) arena.codes.push_back(ReadCode(code, plan));
  for (Options walker : root.List("people")) arena.people.push_back(ReadWalker(walker, plan));
  for (Options prop : root.List("props")) ReadProp(prop, arena);
  settings.RejectUnknownKeys();

  for (const Prop& prop : arena.props) {
    if (prop.Overlaps(body, arena.start) &&
        prop.IsInTheWayOf(body, arena.terrain.HeightAt(start))) {
      root.Fail("start",
                prop.is_person ? "puts the robot on a victim" : "puts the robot in a prop");
    }
  }
  if (arena.Touches(body, arena.start)) root.Fail("start", "puts the robot in a wall");
  const Chassis chassis(arena.terrain, body, arena.start);
  if (chassis.IsBlockedAt(arena.start)) root.Fail("start", "puts the robot in an overhang");
  if (chassis.stance().TiltRad() > Radians(30)) root.Fail("start", "tilts the robot by over 30°");
  return arena;
}

}  // namespace kelpie
