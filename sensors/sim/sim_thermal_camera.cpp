#include "sensors/sim/sim_thermal_camera.hpp"

#include "sensors/sim/patch_view.hpp"
#include "sensors/sim/sight.hpp"

namespace kelpie {
namespace {

constexpr int kNoiseBits = 12;

// The pixels that may show a prop.
PatchView::Box PixelsAround(const Prop& prop, const Camera& camera) {
  const Vec2 size{1.0 * camera.optics().width, 1.0 * camera.optics().height};
  Vec2 low = size;
  Vec2 high;
  int corners_ahead = 0;
  for (const Vec2 corner : {Vec2{-0.5, -0.5}, Vec2{-0.5, 0.5}, Vec2{0.5, -0.5}, Vec2{0.5, 0.5}}) {
    const Vec2 place = prop.centre * Vec2{corner.x * prop.length_m, corner.y * prop.width_m};
    for (const double height_m : {prop.bottom_m, prop.top_m}) {
      const std::optional<Vec2> pixel = camera.Project(AtHeight(place, height_m));
      if (!pixel) continue;
      ++corners_ahead;
      low = {std::clamp(pixel->x, 0.0, low.x), std::clamp(pixel->y, 0.0, low.y)};
      high = {std::clamp(pixel->x, high.x, size.x), std::clamp(pixel->y, high.y, size.y)};
    }
  }
  if (corners_ahead > 0 && corners_ahead < 8) {  // It runs past the camera, so it may be anywhere.
    return {0, 0, camera.optics().width, camera.optics().height};
  }
  return {static_cast<int>(low.x), static_cast<int>(low.y), static_cast<int>(std::ceil(high.x)),
          static_cast<int>(std::ceil(high.y))};
}

}  // namespace

void SimThermalCamera::Spec::Declare(Options options) {
  options.Integer("width", width, {8, 1280}, "Pixels");
  options.Integer("height", height, {8, 1024}, "Pixels");
  options.Number("fov_deg", fov_deg, {5, 150}, "From side to side");
  options.Number("rate_hz", rate_hz, {0.1, 50}, "Pictures a second");
  options.Number("noise_c", noise_c, {0, 10}, "Standard deviation of a pixel");
  mount_error.Declare(options.Section("mount_error"));
}

SimThermalCamera::SimThermalCamera(std::shared_ptr<World> world, const Spec& spec)
    : world_(std::move(world)),
      optics_{spec.width, spec.height, Radians(spec.fov_deg)},
      random_(world_->seed(), "thermal"),
      ticker_(spec.rate_hz),
      noise_c_(1 << kNoiseBits),
      mount_(Pose3::Of(spec.mount_error.Draw(world_->seed(), "thermal"))) {
  for (float& noise_c : noise_c_) noise_c = random_.Normal(spec.noise_c);
}

std::optional<ThermalImage> SimThermalCamera::Poll(double now_s) {
  const std::optional<double> stamp_s = ticker_.Due(now_s);
  if (!stamp_s) return std::nullopt;

  const Truth truth = world_->At(*stamp_s);
  const Camera camera(optics_, World::HeadCamera(optics_, truth).pose() * mount_);
  const Scene scene(*world_);
  const Arena& arena = world_->arena();
  scene_c_.assign(optics_.width * optics_.height, arena.ambient_c);
  if (scene.HasProps()) DrawProps(scene, camera);
  for (const WarmDisc& disc : arena.victims) DrawDisc(scene, camera, disc);
  for (const WarmDisc& disc : arena.heat_sources) DrawDisc(scene, camera, disc);
  DrawPeople(scene, camera);
  return ThermalImage{.stamp_s = *stamp_s,
                      .width = optics_.width,
                      .height = optics_.height,
                      .horizontal_fov_rad = optics_.horizontal_fov_rad,
                      .centikelvin = Measure()};
}

void SimThermalCamera::DrawProps(const Scene& scene, const Camera& camera) {
  constexpr double kSightM = 50;
  const Vec3 eye = camera.pose().origin;
  Panorama panorama(scene.arena(), {}, eye, kSightM);
  for (std::size_t i = 0; i < scene.PropCount(); ++i) {
    const Prop& prop = scene.PropAt(i);
    if (!prop.temperature_c) continue;
    const PatchView::Box box = PixelsAround(prop, camera);
    for (int y = box.top; y < box.bottom; ++y) {
      for (int x = box.left; x < box.right; ++x) {
        const Vec3 ray = camera.RayThrough({x + 0.5, y + 0.5});
        const double at = scene.CastToProp(i, eye, ray);
        if (!std::isinf(at) && at < panorama.CastRay(ray) &&
            !scene.Hides(eye, ray, at, Scene::Band::thermal)) {
          scene_c_[y * optics_.width + x] = *prop.temperature_c;
        }
      }
    }
  }
}

void SimThermalCamera::DrawDisc(const Scene& scene, const Camera& camera, const WarmDisc& disc) {
  const PatchView view(scene, Scene::Band::thermal, camera, disc.patch);
  const PatchView::Box& box = view.box();
  // Part-covered pixels only matter where the disc is small.
  const int samples = std::min(box.right - box.left, box.bottom - box.top) < 30 ? 4 : 1;
  for (int y = box.top; y < box.bottom; ++y) {
    for (int x = box.left; x < box.right; ++x) {
      int covered = 0;
      for (int row = 0; row < samples; ++row) {
        for (int column = 0; column < samples; ++column) {
          const auto spot = view.SpotAt({x + (column + 0.5) / samples, y + (row + 0.5) / samples});
          covered += spot && Dot(*spot, *spot) <= 1 ? 1 : 0;
        }
      }
      float& pixel_c = scene_c_[y * optics_.width + x];
      pixel_c += (disc.temperature_c - pixel_c) * covered / (samples * samples);
    }
  }
}

void SimThermalCamera::DrawPeople(const Scene& scene, const Camera& camera) {
  const std::vector<Vec2>& people = scene.people();
  if (people.empty()) return;
  for (int x = 0; x < optics_.width; ++x) {
    const Vec2 direction =
        Direction(Bearing(camera.RayThrough({x + 0.5, optics_.height / 2.0}).xy()));
    const double range_m = RangeToPeopleM(people, camera.eye(), direction);
    if (std::isinf(range_m) ||
        world_->arena().CastRay(camera.eye(), direction, range_m) < range_m) {
      continue;
    }
    const Terrain& terrain = world_->arena().terrain;
    const double top_m = terrain.HeightAt(camera.eye() + range_m * direction) + Walker::kHeightM;
    for (int y = 0; y < optics_.height; ++y) {
      const Vec3 ray = camera.RayThrough({x + 0.5, y + 0.5});
      const double reach = range_m / Length(ray.xy());
      if (camera.height_m() + reach * ray.z <= top_m &&
          terrain.CastRay(camera.pose().origin, ray) >= reach &&
          !scene.Hides(camera.pose().origin, ray, reach, Scene::Band::thermal)) {
        scene_c_[y * optics_.width + x] = Walker::kClothingC;
      }
    }
  }
}

// In steps of 0.1 K, as radiometric cameras give it.
std::vector<std::uint16_t> SimThermalCamera::Measure() {
  std::vector<std::uint16_t> centikelvin(scene_c_.size());
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < scene_c_.size(); ++i) {
    bits = i % 4 == 0 ? random_.Bits() : bits >> kNoiseBits;
    const float decikelvin = 10 * (scene_c_[i] + noise_c_[bits % (1 << kNoiseBits)]) + 2732;
    centikelvin[i] = 10 * std::clamp(static_cast<int>(decikelvin), 0, 6553);
  }
  return centikelvin;
}

}  // namespace kelpie
