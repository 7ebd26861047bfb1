#include "sensors/sim/backdrop.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "sensors/sim/sight.hpp"

namespace kelpie {
namespace {

constexpr double kBackdropSightM = 12;
constexpr int kBlockPx = 2;

// What stands at one bearing. Depth is measured along the camera's heading.
struct WallColumn {
  float depth_m;
  Paint paint;
};

WallColumn CastColumn(const Arena& arena, const Camera& camera, double tangent) {
  constexpr double kPanelsPerM = 1 / 1.2;
  constexpr std::array kPanels{Paint::Rgb(222, 208, 178), Paint::Rgb(208, 194, 164),
                               Paint::Rgb(214, 206, 186)};
  const double stretch = std::sqrt(1 + tangent * tangent);
  const Vec2 direction = 1 / stretch * Rotate({1, tangent}, camera.heading());
  const double range_m = arena.CastRay(camera.eye(), direction, kBackdropSightM);
  if (std::isinf(range_m)) return {static_cast<float>(kBackdropSightM / stretch), {.luma = 60}};
  // Off the grid's lines, so that no wall runs along the joint of two panels.
  const Vec2 place =
      camera.eye() + range_m * direction - arena.plan.frame.origin + Vec2{0.01, 0.01};
  const int panel =
      static_cast<int>(kPanelsPerM * place.x) + static_cast<int>(kPanelsPerM * place.y);
  return {static_cast<float>(range_m / stretch),
          kPanels[panel % kPanels.size()].Lit(LightAt(range_m))};
}

// A row's rays in the upright plane through the heading: how far ahead and how far up.
Vec2 RowProfile(const Camera& camera, double y) {
  const Vec3 ray = camera.RayThrough({camera.optics().width / 2.0, y});
  // Steeper rays meet the floor or the ceiling right at the robot.
  return {std::max(Dot(ray.xy(), camera.heading()), 0.2 * camera.focal_px()), ray.z};
}

Paint PaintAmongTerrain(const Arena& arena, const Scene::Sighting& seen) {
  const auto& [range_m, spot, ray, prop, normal] = seen;
  constexpr Paint kWall = Paint::Rgb(214, 202, 176);
  if (std::isinf(range_m)) return Paint::Rgb(160, 162, 168).Lit(LightAt(3));
  if (prop != nullptr) {
    const Paint plain = prop->is_person ? Paint::Rgb(52, 70, 120) : Paint::Rgb(170, 130, 90);
    const Paint paint = prop->surface == Prop::Surface::black ? Paint{.luma = 20} : plain;
    return paint.Lit(LightAt(range_m) * (0.7 + 0.3 * std::abs(Dot3(ray, normal))));
  }
  const bool is_wall = arena.IsSolid(arena.plan.frame.CellAt((spot + 0.01 * ray).xy()));
  const bool is_top = std::abs(arena.terrain.HeightAt((spot - 0.005 * ray).xy()) - spot.z) < 0.005;
  const Paint rubble = is_top ? Paint::Rgb(196, 158, 104) : Paint::Rgb(150, 114, 70);
  const Paint ground = std::abs(spot.z) < 1e-3 ? Paint::Rgb(119, 125, 131) : rubble;
  return (is_wall ? kWall : ground).Lit(LightAt(range_m));
}

// Here every block needs a ray of its own, so the blocks are larger.
void DrawAmongTerrain(const Scene& scene, const Camera& camera, Canvas& canvas) {
  const Arena& arena = scene.arena();
  constexpr int kSidePx = 2 * kBlockPx;
  const Vec3 eye = camera.pose().origin;
  const Camera::Optics& optics = camera.optics();
  const std::ptrdiff_t width = optics.width;
  Panorama panorama(arena, {}, eye, kBackdropSightM);
  for (int top = 0; top < optics.height; top += kSidePx) {
    std::uint8_t* const luma = &canvas.planes().luma[top * width];
    std::uint8_t* const blue = &canvas.planes().blue[top * width / 4];
    std::uint8_t* const red = &canvas.planes().red[top * width / 4];
    for (int left = 0; left < optics.width; left += kSidePx) {
      const Vec3 ray = Unit(camera.RayThrough({left + kSidePx / 2.0, top + kSidePx / 2.0}));
      const Paint paint = PaintAmongTerrain(
          arena,
          scene.Trace(eye, ray, panorama.CastRay(ray), kBackdropSightM, Scene::Band::visible));
      for (int x = left; x < std::min(left + kSidePx, optics.width); x += 2) {
        luma[x] = luma[x + 1] = paint.luma;
        blue[x / 2] = paint.blue;
        red[x / 2] = paint.red;
      }
    }
    const std::ptrdiff_t rows = std::min(kSidePx, optics.height - top);
    for (int row = 1; row < rows; ++row) std::copy_n(luma, width, luma + row * width);
    for (int row = 1; row < rows / 2; ++row) {
      std::copy_n(blue, width / 2, blue + row * width / 2);
      std::copy_n(red, width / 2, red + row * width / 2);
    }
  }
}

}  // namespace

void DrawBackdrop(const Scene& scene, const Camera& camera, Canvas& canvas) {
  if (scene.HasProps()) {
    DrawAmongTerrain(scene, camera, canvas);
  } else {
    DrawBackdrop(scene.arena(), camera, canvas);
  }
}

// Walls are upright, so one ray for each bearing serves every row of the picture.
void DrawBackdrop(const Arena& arena, const Camera& camera, Canvas& canvas) {
  constexpr float kTilesPerM = 2;
  if (!arena.terrain.IsFlat()) {
    DrawAmongTerrain(Scene(arena, {}, {}), camera, canvas);
    return;
  }
  const int width = camera.optics().width;
  const int height = camera.optics().height;
  const double edge_tangent =
      width / 2.0 / std::min(RowProfile(camera, 0).x, RowProfile(camera, height).x);
  const double column_step = kBlockPx / camera.focal_px();
  std::vector<WallColumn> columns(static_cast<std::size_t>(2 * edge_tangent / column_step) + 2);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    columns[i] = CastColumn(arena, camera, edge_tangent - (i + 0.5) * column_step);
  }

  YuvPlanes& planes = canvas.planes();
  const Vec2 left = Rotate({0, 1}, camera.heading());
  for (int y = 0; y < height; y += kBlockPx) {
    const Vec2 profile = RowProfile(camera, y + kBlockPx / 2.0);
    const double rise_m = (profile.y > 0 ? Arena::kWallHeightM : 0) - camera.height_m();
    // Where this row meets the floor or the ceiling.
    const auto level_m =
        static_cast<float>(profile.y == 0 ? 1e3 : std::min(1e3, profile.x * rise_m / profile.y));
    const double light = LightAt(level_m);
    const Paint ceiling = Paint::Rgb(160, 162, 168).Lit(light);
    const std::array tiles{profile.y > 0 ? ceiling : Paint::Rgb(112, 118, 124).Lit(light),
                           profile.y > 0 ? ceiling : Paint::Rgb(126, 132, 138).Lit(light)};

    const double first_tangent = (width - kBlockPx) / 2.0 / profile.x;
    const double tangent_step = kBlockPx / profile.x;
    // Fixed point, with 16 bits of fraction.
    const auto fixed = [](double value) { return static_cast<std::int64_t>(value * 65536); };
    const Vec2 first_tile =
        kTilesPerM * (camera.eye() + level_m * (camera.heading() + first_tangent * left));
    const Vec2 tile_step = -kTilesPerM * level_m * tangent_step * left;
    const std::array steps{fixed(tangent_step / column_step), fixed(tile_step.x),
                           fixed(tile_step.y)};
    std::int64_t column = fixed((edge_tangent - first_tangent) / column_step);
    std::int64_t tile_x = fixed(first_tile.x);
    std::int64_t tile_y = fixed(first_tile.y);

    const WallColumn* const walls = columns.data();
    std::uint8_t* const row = &planes.luma[static_cast<std::size_t>(y) * width];
    std::uint8_t* blue = &planes.blue[y * width / 4];
    std::uint8_t* red = &planes.red[y * width / 4];
    for (std::uint8_t* luma = row; luma < row + width; luma += kBlockPx) {
      const WallColumn& wall = walls[column >> 16];
      const Paint paint =
          wall.depth_m < level_m ? wall.paint : tiles[((tile_x ^ tile_y) >> 16) & 1];
      luma[0] = luma[1] = paint.luma;
      *blue++ = paint.blue;
      *red++ = paint.red;
      column += steps[0];
      tile_x += steps[1];
      tile_y += steps[2];
    }
    std::copy_n(row, width, row + width);
  }
}

}  // namespace kelpie
