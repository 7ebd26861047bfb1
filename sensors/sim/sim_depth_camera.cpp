#include "sensors/sim/sim_depth_camera.hpp"

#include "sensors/sim/scene.hpp"
#include "sensors/sim/sight.hpp"

namespace kelpie {
namespace {

constexpr std::size_t kDepthNormals = 4096;

}  // namespace

void SimDepthCamera::Spec::Declare(Options options) {
  options.Integer("width", width, {8, 1280}, "Pixels");
  options.Integer("height", height, {8, 1024}, "Pixels");
  options.Number("fov_deg", fov_deg, {5, 150}, "From side to side");
  options.Number("range_max_m", range_max_m, {0.5, 30}, "It sees nothing further away");
  options.Number("rate_hz", rate_hz, {0.1, 50}, "Pictures a second");
  options.Number("noise_m", noise_m, {0, 1}, "Least standard deviation of a depth");
  options.Number("noise_share", noise_share, {0, 0.2},
                 "Standard deviation as a share of the depth");
  options.Number("failure_share", failure_share, {0, 1}, "Share of the pixels that fail");
  mount_error.Declare(options.Section("mount_error"));
}

SimDepthCamera::SimDepthCamera(std::shared_ptr<World> world, const Spec& spec)
    : world_(std::move(world)),
      spec_(spec),
      random_(world_->seed(), "depth"),
      ticker_(spec.rate_hz),
      normals_(kDepthNormals),
      mount_(Pose3::Of(spec.mount_error.Draw(world_->seed(), "depth"))) {
  for (float& normal : normals_) normal = random_.Normal(1);
}

std::optional<DepthImage> SimDepthCamera::Poll(double now_s) {
  const std::optional<double> stamp_s = ticker_.Due(now_s);
  if (!stamp_s) return std::nullopt;

  const Camera::Optics optics{spec_.width, spec_.height, Radians(spec_.fov_deg)};
  const Camera camera(optics, World::HeadCamera(optics, world_->At(*stamp_s)).pose() * mount_);
  DepthImage image{.stamp_s = *stamp_s,
                   .width = spec_.width,
                   .height = spec_.height,
                   .horizontal_fov_rad = camera.optics().horizontal_fov_rad,
                   .range_max_m = static_cast<float>(spec_.range_max_m)};
  image.millimetres.reserve(static_cast<std::size_t>(spec_.width) * spec_.height);
  const Scene scene(*world_);
  const Vec3 eye = camera.pose().origin;
  Panorama panorama(scene.arena(), scene.people(), eye, spec_.range_max_m);
  const double per_px = 1 / camera.focal_px();
  for (int y = 0; y < spec_.height; ++y) {
    for (int x = 0; x < spec_.width; ++x) {
      const Vec3 ray = per_px * camera.RayThrough({x + 0.5, y + 0.5});
      double depth_m = panorama.CastRay(ray);
      if (scene.HasProps()) {
        const double stretch = Length3(ray);
        depth_m = scene
                      .Trace(eye, 1 / stretch * ray, stretch * depth_m, spec_.range_max_m,
                             Scene::Band::ranging)
                      .range_m /
                  stretch;
      }
      image.millimetres.push_back(Measure(depth_m));
    }
  }
  return image;
}

std::uint16_t SimDepthCamera::Measure(double depth_m) {
  if (random_.Chance(spec_.failure_share)) return kDepthFailed;
  if (std::isinf(depth_m)) return kDepthBeyondRange;
  depth_m += normals_[random_.Bits() % kDepthNormals] *
             std::max(spec_.noise_m, spec_.noise_share * depth_m);
  return static_cast<std::uint16_t>(std::clamp(1000 * depth_m, 0.0, kDepthBeyondRange - 1.0));
}

}  // namespace kelpie
