#include "sensors/sim/internal/rigid/scenery.hpp"

#include <algorithm>

namespace kelpie::rigid {
namespace {

Solid UprightBox(const Pose2& centre, Vec2 size_m, double bottom_m, double top_m) {
  return {.pose = Pose3::Of(centre, {.height_m = (bottom_m + top_m) / 2}),
          .half_m = 0.5 * AtHeight(size_m, top_m - bottom_m)};
}

}  // namespace

Fixture FixtureOf(const Prop& prop) {
  Solid solid = UprightBox(prop.centre, {prop.length_m, prop.width_m}, prop.bottom_m, prop.top_m);
  if (prop.shape == Prop::Shape::cylinder) solid.shape = Solid::Shape::cylinder;
  return {solid, prop.is_person ? Fixture::Kind::obstacle : Fixture::Kind::thing};
}

Fixture FixtureOfWalker(Vec2 place, double ground_m) {
  constexpr double kSunkM = 1;  // So that it is as wide at the feet as above.
  return {Solid::Capsule(AtHeight(place, ground_m - kSunkM),
                         AtHeight(place, ground_m + Walker::kHeightM - Walker::kRadiusM),
                         Walker::kRadiusM)};
}

Prop MovedProp(Prop prop, const Solid& solid) {
  constexpr double kUprightCosine = 0.999;
  const Pose3& pose = solid.pose;
  const bool is_upright = std::abs(pose.up.z) > kUprightCosine;
  const double yaw = Bearing(is_upright ? pose.forward.xy() : pose.up.xy());
  prop.centre = {pose.origin.x, pose.origin.y, yaw};
  if (!is_upright) {
    prop.shape = Prop::Shape::box;
    prop.length_m = 2 * solid.ReachM(AtHeight(Direction(yaw), 0));
    prop.width_m = 2 * solid.ReachM(AtHeight(Direction(yaw + kPi / 2), 0));
  }
  prop.top_m = solid.TopM();
  prop.bottom_m = 2 * pose.origin.z - prop.top_m;
  return prop;
}

Scenery::Scenery(const Arena& arena) : arena_(arena) {
  constexpr double kEndlessM = 1e6;
  constexpr double kBedrockM = 0.5;  // Thick enough that nothing is pushed out underneath.
  const std::vector<TerrainPiece> pieces = arena.terrain.Pieces();
  for (const TerrainPiece& piece : pieces) bedrock_m_ = std::min(bedrock_m_, piece.height_m);
  has_pits_ = bedrock_m_ < 0;
  bedrock_m_ -= kBedrockM;

  fixtures_.push_back({{Solid::Shape::plane, {}, {kEndlessM, kEndlessM, 0}}, Fixture::Kind::floor});
  for (const TerrainPiece& piece : pieces) {
    if (piece.kind != TerrainPiece::Kind::overhang && piece.height_m < 0) AddRim(piece);
  }
  for (const TerrainPiece& tile : arena.terrain.Tiles()) {
    const Vec2 size_m{tile.length_m, tile.width_m};
    if (tile.kind == TerrainPiece::Kind::overhang) {
      fixtures_.push_back(
          {UprightBox(tile.centre, size_m, tile.height_m, tile.height_m + tile.thickness_m)});
    } else if (tile.kind == TerrainPiece::Kind::ramp) {
      AddRamp(tile);
    } else {
      AddBlock(tile.centre, size_m, tile.height_m, Fixture::Kind::terrain);
    }
  }
  for (const Prop& prop : arena.props) {
    if (prop.mass_kg == 0) fixtures_.push_back(FixtureOf(prop));
  }
}

void Scenery::AddBlock(const Pose2& centre, Vec2 size_m, double top_m, Fixture::Kind kind) {
  fixtures_.push_back({UprightBox(centre, size_m, bedrock_m_, top_m), kind});
}

// A wedge would need the slow collider for meshes, which finds one point of contact. So a ramp is
// a thin deck, on steps that close its sides and its end.
void Scenery::AddRamp(const TerrainPiece& ramp) {
  constexpr double kDeckM = 0.02;
  constexpr double kRiserM = 0.04;
  const Vec2 rise{ramp.length_m, ramp.height_m};
  const Pose3 surface =
      Pose3::Of(ramp.centre, {.height_m = ramp.height_m / 2, .pitch_rad = -Bearing(rise)});
  const Vec2 half_m{Length(rise) / 2, ramp.width_m / 2};
  fixtures_.push_back({surface * Solid::Box(AtHeight(-1 * half_m, -kDeckM), AtHeight(half_m, 0)),
                       Fixture::Kind::terrain});

  const int steps = static_cast<int>(std::ceil(std::abs(ramp.height_m) / kRiserM));
  for (int step = 0; step < steps; ++step) {
    const double lower_end_m = std::min(step * ramp.height_m, (step + 1) * ramp.height_m) / steps;
    AddBlock(ramp.centre * Pose2{.x = ramp.length_m * ((step + 0.5) / steps - 0.5)},
             {ramp.length_m / steps, ramp.width_m}, lower_end_m - kDeckM / 2,
             Fixture::Kind::terrain);
  }
}

// A plane has no edges, so these give the floor its own around a hole.
void Scenery::AddRim(const TerrainPiece& pit) {
  constexpr double kRimM = 0.1;
  for (const double side : {-0.5, 0.5}) {
    AddBlock(pit.centre * Pose2{.x = side * (pit.length_m + kRimM)},
             {kRimM, pit.width_m + 2 * kRimM}, 0, Fixture::Kind::floor);
    AddBlock(pit.centre * Pose2{.y = side * (pit.width_m + kRimM)}, {pit.length_m, kRimM}, 0,
             Fixture::Kind::floor);
  }
}

std::vector<Fixture> Scenery::Near(Vec2 place, double radius_m) const {
  constexpr double kAnyHeightM = 1e3;
  const Vec2 corner{radius_m, radius_m};
  const Solid region =
      Solid::Box(AtHeight(place - corner, -kAnyHeightM), AtHeight(place + corner, kAnyHeightM));
  std::vector<Fixture> near;
  std::ranges::copy_if(fixtures_, std::back_inserter(near),
                       [&](const Fixture& fixture) { return MayTouch(fixture.solid, region, 0); });
  const GridFrame& frame = arena_.plan.frame;
  AppendWalls(frame.CellAt(place - corner), frame.CellAt(place + corner), near);
  return near;
}

// Each row's runs of solid cells, joined with equal runs in the rows above.
void Scenery::AppendWalls(Cell low, Cell high, std::vector<Fixture>& fixtures) const {
  struct Block {
    Cell first;
    Cell end;
  };
  std::vector<Block> blocks;
  for (int y = low.y; y <= high.y; ++y) {
    for (int x = low.x; x <= high.x; ++x) {
      const int first = x;
      while (x <= high.x && arena_.IsSolid({x, y})) ++x;
      if (x == first) continue;
      const auto below = std::ranges::find_if(blocks, [&](const Block& block) {
        return block.first.x == first && block.end == Cell{x, y};
      });
      if (below == blocks.end()) {
        blocks.push_back({{first, y}, {x, y + 1}});
      } else {
        ++below->end.y;
      }
    }
  }
  const GridFrame& frame = arena_.plan.frame;
  const auto corner = [&](Cell cell, double z_m) {
    return AtHeight(frame.origin + frame.resolution_m * Vec2{1.0 * cell.x, 1.0 * cell.y}, z_m);
  };
  for (const Block& block : blocks) {
    fixtures.push_back(
        {Solid::Box(corner(block.first, bedrock_m_), corner(block.end, Arena::kWallHeightM))});
  }
}

}  // namespace kelpie::rigid
