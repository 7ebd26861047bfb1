#include "sensors/sim/terrain.hpp"

#include <limits>

#include "schemas/support/random.hpp"

namespace kelpie {
namespace {

constexpr double kMissed = std::numeric_limits<double>::infinity();
constexpr double kSeamM = 1e-3;  // Pieces that abut overlap by this much, whatever the rounding.

// Narrows [entry, exit] to where start + t * rate lies between low and high.
void Clip(double start, double rate, double low, double high, double& entry, double& exit) {
  if (rate == 0) {
    if (start < low || start > high) exit = -1;
    return;
  }
  const double first = (low - start) / rate;
  const double second = (high - start) / rate;
  entry = std::max(entry, std::min(first, second));
  exit = std::min(exit, std::max(first, second));
}

int TileOf(double along_m, double span_m, int tiles) {
  return std::clamp(static_cast<int>(along_m / span_m * tiles), 0, tiles - 1);
}

// When a ray that is in this tile leaves it for another.
double TileExit(double start, double rate, double span_m, int tiles, int tile) {
  const int border = tile + (rate > 0 ? 1 : 0);
  if (rate == 0 || border == 0 || border == tiles) return kMissed;
  return (span_m * border / tiles - start) / rate;
}

}  // namespace

Terrain::Shape::Shape(const TerrainPiece& described)
    : piece(described),
      corner(piece.centre * Vec2{-piece.length_m / 2, -piece.width_m / 2}),
      unturn(Direction(-piece.centre.yaw)),
      tiles_m{piece.height_m} {
  constexpr double kRiserM = 0.1;
  constexpr double kPostM = 0.1;  // NIST's posts are as wide, and come in four lengths.
  constexpr int kPostLengths = 4;
  if (piece.kind == TerrainPiece::Kind::ramp) {
    tiles_m = {0};
    slope = piece.height_m / piece.length_m;
  } else if (piece.kind == TerrainPiece::Kind::stairs) {
    const int fewest = static_cast<int>(std::ceil(std::abs(piece.height_m) / kRiserM - 1e-6));
    columns = piece.steps > 0 ? piece.steps : std::max(1, fewest);
    tiles_m.clear();
    for (int step = 1; step <= columns; ++step) tiles_m.push_back(piece.height_m * step / columns);
  } else if (piece.kind == TerrainPiece::Kind::stepfield) {
    columns = std::max(1, static_cast<int>(std::lround(piece.length_m / kPostM)));
    rows = std::max(1, static_cast<int>(std::lround(piece.width_m / kPostM)));
    Random random(std::llround(1e6 * piece.centre.x + 1e3 * piece.centre.y), "stepfield");
    tiles_m.resize(static_cast<std::size_t>(columns) * rows);
    for (double& post_m : tiles_m) {
      post_m = piece.height_m * (1 + random.Index(kPostLengths)) / kPostLengths;
    }
  }
}

bool Terrain::Shape::Covers(Vec2 inner) const {
  return inner.x >= -kSeamM && inner.x <= piece.length_m + kSeamM && inner.y >= -kSeamM &&
         inner.y <= piece.width_m + kSeamM;
}

double Terrain::Shape::HeightAt(Vec2 inner) const {
  return slope * inner.x + tiles_m[TileOf(inner.y, piece.width_m, rows) * columns +
                                   TileOf(inner.x, piece.length_m, columns)];
}

Terrain::Passage Terrain::Shape::Cross(Vec2 from, Vec2 direction) const {
  const Vec2 start = Inward(from);
  const Vec2 rate = Rotate(direction, unturn);
  Passage passage{0, 1e6};
  Clip(start.x, rate.x, -kSeamM, piece.length_m + kSeamM, passage.entry, passage.exit);
  Clip(start.y, rate.y, -kSeamM, piece.width_m + kSeamM, passage.entry, passage.exit);
  return passage;
}

double Terrain::Shape::CastRay(Vec3 from, Vec3 direction) const {
  auto [at, exit] = Cross(from.xy(), direction.xy());
  if (at > exit) return kMissed;
  Clip(from.z, direction.z, -1e6, std::max(0.0, piece.height_m) + kSeamM, at, exit);
  const Vec2 start = Inward(from.xy());
  const Vec2 rate = Rotate(direction.xy(), unturn);
  const double closing = slope * rate.x - direction.z;
  while (at < exit) {
    const double inside = at + 1e-9;
    const Vec2 inner = start + inside * rate;
    const double above_m = from.z + at * direction.z - HeightAt(inner);
    if (above_m <= 0) return at;
    const double leaves = std::min(
        {exit,
         TileExit(start.x, rate.x, piece.length_m, columns,
                  TileOf(inner.x, piece.length_m, columns)),
         TileExit(start.y, rate.y, piece.width_m, rows, TileOf(inner.y, piece.width_m, rows))});
    if (above_m <= closing * (leaves - at)) return at + above_m / closing;
    at = std::max(leaves, at + 1e-6);
  }
  return kMissed;
}

Terrain::Terrain(const std::vector<TerrainPiece>& pieces) {
  for (const TerrainPiece& piece : pieces) {
    (piece.kind == TerrainPiece::Kind::overhang ? overhangs_ : ground_).emplace_back(piece);
  }
}

double Terrain::HeightAt(Vec2 place) const {
  double height_m = -kMissed;
  for (const Shape& shape : ground_) {
    const Vec2 inner = shape.Inward(place);
    if (shape.Covers(inner)) height_m = std::max(height_m, shape.HeightAt(inner));
  }
  return std::isinf(height_m) ? 0 : height_m;
}

bool Terrain::HangsIn(Vec3 foot, double length_m) const {
  return std::ranges::any_of(overhangs_, [&](const Shape& shape) {
    return shape.Covers(shape.Inward(foot.xy())) && foot.z + length_m > shape.piece.height_m &&
           foot.z < shape.piece.height_m + shape.piece.thickness_m;
  });
}

double Terrain::CastRay(Vec3 from, Vec3 direction) const {
  double nearest = CastToFloor(from, direction);
  for (const Shape& shape : ground_) nearest = std::min(nearest, shape.CastRay(from, direction));
  for (const Shape& shape : overhangs_) {
    auto [entry, exit] = shape.Cross(from.xy(), direction.xy());
    const TerrainPiece& piece = shape.piece;
    Clip(from.z, direction.z, piece.height_m, piece.height_m + piece.thickness_m, entry, exit);
    if (entry <= exit) nearest = std::min(nearest, entry);
  }
  return nearest;
}

std::vector<TerrainPiece> Terrain::Pieces() const {
  std::vector<TerrainPiece> pieces;
  for (const auto* shapes : {&ground_, &overhangs_}) {
    for (const Shape& shape : *shapes) pieces.push_back(shape.piece);
  }
  return pieces;
}

std::vector<TerrainPiece> Terrain::Tiles() const {
  std::vector<TerrainPiece> tiles;
  for (const Shape& shape : ground_) {
    const TerrainPiece& piece = shape.piece;
    if (piece.kind == TerrainPiece::Kind::ramp) {
      tiles.push_back(piece);
      continue;
    }
    const Vec2 size_m{piece.length_m / shape.columns, piece.width_m / shape.rows};
    for (int row = 0; row < shape.rows; ++row) {
      for (int column = 0; column < shape.columns; ++column) {
        const Pose2 offset{(column + 0.5) * size_m.x - piece.length_m / 2,
                           (row + 0.5) * size_m.y - piece.width_m / 2};
        tiles.push_back({.centre = piece.centre * offset,
                         .length_m = size_m.x,
                         .width_m = size_m.y,
                         .height_m = shape.tiles_m[row * shape.columns + column]});
      }
    }
  }
  for (const Shape& shape : overhangs_) tiles.push_back(shape.piece);
  return tiles;
}

// The floor is solid below zero, except where a piece is sunk into it.
double Terrain::CastToFloor(Vec3 from, Vec3 direction) const {
  if (from.z >= 0 && direction.z >= 0) return kMissed;
  double at = from.z > 0 ? -from.z / direction.z : 0;
  for (bool moved = true; moved;) {
    moved = false;
    for (const Shape& shape : ground_) {
      if (shape.piece.height_m >= 0) continue;
      const Passage passage = shape.Cross(from.xy(), direction.xy());
      if (passage.entry <= at && at < passage.exit) {
        at = passage.exit;
        moved = true;
      }
    }
  }
  return from.z + at * direction.z <= 1e-9 ? at : kMissed;
}

}  // namespace kelpie
