#pragma once

#include <vector>

#include "schemas/geometry/space.hpp"

namespace kelpie {

// A rectangle of an arena that is not level floor. A negative height sinks it into the floor.
struct TerrainPiece {
  enum class Kind { block, ramp, stairs, stepfield, overhang };

  Kind kind = Kind::block;
  Pose2 centre;  // Its length lies along the yaw.
  double length_m = 1;
  double width_m = 1;
  double height_m = 0;
  int steps = 0;             // Of stairs. Zero takes the fewest that rise 0.1 m or less.
  double thickness_m = 0.2;  // Of an overhang.
};

// The true shape of an arena's ground. Where pieces overlap, the highest counts.
class Terrain {
 public:
  Terrain() = default;
  explicit Terrain(const std::vector<TerrainPiece>& pieces);

  bool IsFlat() const { return ground_.empty() && overhangs_.empty(); }

  double HeightAt(Vec2 place) const;

  // Whether something hangs in the upright line of this length.
  bool HangsIn(Vec3 foot, double length_m) const;

  // The multiple of `direction` at which a ray meets the ground or an overhang, or infinity.
  double CastRay(Vec3 from, Vec3 direction) const;

  // As they were given, with the overhangs last.
  std::vector<TerrainPiece> Pieces() const;
  // The same, with stairs and stepfields cut into blocks.
  std::vector<TerrainPiece> Tiles() const;

 private:
  // The part of a ray that lies over a piece.
  struct Passage {
    double entry;
    double exit;
  };

  // A piece as rows and columns of level tiles, or as one sloping tile.
  struct Shape {
    explicit Shape(const TerrainPiece& described);

    Vec2 Inward(Vec2 place) const { return Rotate(place - corner, unturn); }
    bool Covers(Vec2 inner) const;
    double HeightAt(Vec2 inner) const;
    Passage Cross(Vec2 from, Vec2 direction) const;
    double CastRay(Vec3 from, Vec3 direction) const;

    TerrainPiece piece;
    Vec2 corner;
    Vec2 unturn;
    int columns = 1;
    int rows = 1;
    std::vector<double> tiles_m;
    double slope = 0;
  };

  double CastToFloor(Vec3 from, Vec3 direction) const;

  std::vector<Shape> ground_;
  std::vector<Shape> overhangs_;
};

}  // namespace kelpie
