#pragma once

#include <vector>

#include "sensors/sim/arena.hpp"
#include "sensors/sim/internal/rigid/solid.hpp"

namespace kelpie::rigid {

// A solid of the arena, and what it stands for.
struct Fixture {
  enum class Kind {
    floor,     // Level ground. It counts only where no piece is sunk into it.
    terrain,   // Ground that is not level.
    thing,     // A prop, which the robot may drive over if it is low.
    obstacle,  // A wall, an overhang or a person.
  };

  Solid solid;
  Kind kind = Kind::obstacle;
};

Fixture FixtureOf(const Prop& prop);
Fixture FixtureOfWalker(Vec2 place, double ground_m);

// The upright prop that holds `solid`, which was made of `prop` and may have toppled since.
Prop MovedProp(Prop prop, const Solid& solid);

// All that is fixed in an arena, as collision shapes. `arena` must outlive it.
class Scenery {
 public:
  explicit Scenery(const Arena& arena);

  // All that may lie within `radius_m` of `place`, seen from above.
  std::vector<Fixture> Near(Vec2 place, double radius_m) const;

  bool HasFloorAt(Vec2 place) const { return !has_pits_ || arena_.terrain.HeightAt(place) >= 0; }

 private:
  void AddBlock(const Pose2& centre, Vec2 size_m, double top_m, Fixture::Kind kind);
  void AddRamp(const TerrainPiece& ramp);
  void AddRim(const TerrainPiece& pit);
  void AppendWalls(Cell low, Cell high, std::vector<Fixture>& fixtures) const;

  const Arena& arena_;
  double bedrock_m_ = 0;  // Where all that stands on the ground begins.
  bool has_pits_ = false;
  std::vector<Fixture> fixtures_;  // All but the walls.
};

}  // namespace kelpie::rigid
