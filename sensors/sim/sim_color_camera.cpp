#include "sensors/sim/sim_color_camera.hpp"

#include <opencv2/core.hpp>

#include "sensors/sim/backdrop.hpp"
#include "sensors/sim/patch_view.hpp"
#include "sensors/sim/sight.hpp"

namespace kelpie {
namespace {

constexpr int kNoiseStarts = 8192;
constexpr int kNoiseBiasLevels = 12;  // Keeps the noise positive, as a sensor's black level does.

}  // namespace

void SimColorCamera::Spec::Declare(Options options) {
  options.Integer("width", width, {16, 1920}, "Pixels");
  options.Integer("height", height, {16, 1200}, "Pixels");
  if (width % 2 != 0) options.Fail("width", "must be even");
  if (height % 2 != 0) options.Fail("height", "must be even");
  options.Number("fov_deg", fov_deg, {5, 120}, "From side to side");
  options.Number("rate_hz", rate_hz, {0.1, 50}, "Pictures a second");
  options.Number("noise_levels", noise_levels, {0, 4}, "Standard deviation of a pixel, out of 255");
  options.Integer("jpeg_quality", jpeg_quality, {1, 100}, "Higher is sharper and larger");
  mount_error.Declare(options.Section("mount_error"));
}

SimColorCamera::SimColorCamera(std::shared_ptr<World> world, const Spec& spec)
    : world_(std::move(world)),
      optics_{spec.width, spec.height, Radians(spec.fov_deg)},
      jpeg_quality_(spec.jpeg_quality),
      random_(world_->seed(), "color"),
      ticker_(spec.rate_hz),
      noise_(kNoiseStarts + spec.width),
      canvas_(spec.width, spec.height),
      mount_(Pose3::Of(spec.mount_error.Draw(world_->seed(), "color"))) {
  for (const PrintedCode& code : world_->arena().codes) {
    prints_.push_back(PrintCode(code.kind, code.text));
  }
  for (std::uint8_t& level : noise_) {
    level = cv::saturate_cast<std::uint8_t>(kNoiseBiasLevels + random_.Normal(spec.noise_levels));
  }
}

template <class PaintAt>
void SimColorCamera::DrawPatch(const Scene& scene, const Camera& camera, const WallPatch& patch,
                               double detail_m, PaintAt paint_at) {
  const PatchView view(scene, Scene::Band::visible, camera, patch);
  const PatchView::Box& box = view.box();
  const double range_m = Distance(camera.eye(), patch.centre.xy());
  // Part-covered pixels only matter where the details are small.
  const int samples = detail_m * camera.focal_px() < 4 * range_m ? 2 : 1;
  for (int y = box.top; y < box.bottom; ++y) {
    for (int x = box.left; x < box.right; ++x) {
      std::optional<Paint> last;
      int luma_sum = 0;
      for (int sample = 0; sample < samples * samples; ++sample) {
        const auto [row, column] = std::div(sample, samples);
        const auto spot = view.SpotAt({x + (column + 0.5) / samples, y + (row + 0.5) / samples});
        const std::optional<Paint> paint = spot ? paint_at(*spot) : std::nullopt;
        if (paint) last = paint->Lit(LightAt(range_m));
        luma_sum += paint ? last->luma : canvas_.LumaAt(x, y);
      }
      if (!last) continue;
      last->luma = luma_sum / (samples * samples);
      canvas_.Set(x, y, *last);
    }
  }
}

// Something pale in a dark opening: an arm, which waves where the thing moves.
void SimColorCamera::DrawDisc(const Scene& scene, const Camera& camera, const WarmDisc& disc,
                              Paint paint, double stamp_s) {
  constexpr double kWavePeriodS = 1.7;
  constexpr Vec2 kElbow{0, -0.8};
  const double phase_rad =
      disc.patch.centre.x + (disc.moves ? 2 * kPi * stamp_s / kWavePeriodS : 0);
  const Vec2 hand = kElbow + 1.15 * Direction(kPi / 2 + 0.55 * std::sin(phase_rad));
  DrawPatch(
      scene, camera, disc.patch, disc.patch.size_m / 4, [&](Vec2 spot) -> std::optional<Paint> {
        if (Dot(spot, spot) > 1) return std::nullopt;
        const Vec2 off_arm = spot - NearestOnSegment(spot, kElbow, hand);
        const bool is_limb = Dot(off_arm, off_arm) < 0.05 || Dot(spot - hand, spot - hand) < 0.12;
        return is_limb ? paint : Paint::Rgb(44, 38, 36);
      });
}

void SimColorCamera::DrawCode(const Scene& scene, const Camera& camera, const WallPatch& symbol,
                              const CodePrint& print) {
  const double cell_m = symbol.size_m / (print.cells - 2 * print.margin);
  const WallPatch sheet{symbol.centre, symbol.yaw, cell_m * print.cells};
  DrawPatch(scene, camera, sheet, cell_m, [&](Vec2 spot) -> std::optional<Paint> {
    const auto cell = [&](double along) {
      return std::min(static_cast<int>((along + 1) / 2 * print.cells), print.cells - 1);
    };
    const bool is_black = print.black[cell(-spot.y) * print.cells + cell(spot.x)];
    return is_black ? Paint{.luma = 30} : Paint{.luma = 240};
  });
}

void SimColorCamera::DrawPeople(const Scene& scene, const Camera& camera) {
  constexpr double kWaistM = 0.9;
  constexpr double kChinM = 1.5;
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
    for (int y = 0; y < optics_.height; ++y) {
      const Vec3 ray = camera.RayThrough({x + 0.5, y + 0.5});
      const double reach = range_m / Length(ray.xy());
      const double height_m = camera.height_m() + reach * ray.z;
      if (height_m < 0 || height_m > Walker::kHeightM) continue;
      if (scene.Hides(camera.pose().origin, ray, reach, Scene::Band::visible)) continue;
      const Paint clothes = height_m < kWaistM ? Paint::Rgb(40, 52, 96) : Paint::Rgb(226, 104, 30);
      canvas_.Set(x, y,
                  (height_m < kChinM ? clothes : Paint::Rgb(206, 152, 120)).Lit(LightAt(range_m)));
    }
  }
}

void SimColorCamera::AddNoise() {
  cv::Mat noise(optics_.height, optics_.width, CV_8U);
  for (int y = 0; y < optics_.height; ++y) {
    std::copy_n(&noise_[random_.Index(kNoiseStarts)], optics_.width, noise.ptr(y));
  }
  cv::Mat luma(noise.size(), CV_8U, canvas_.planes().luma.data());
  cv::add(luma, noise, luma);
}

std::optional<ColorImage> SimColorCamera::Poll(double now_s) {
  const std::optional<double> stamp_s = ticker_.Due(now_s);
  if (!stamp_s) return std::nullopt;

  const Truth truth = world_->At(*stamp_s);
  const Camera camera(optics_, World::HeadCamera(optics_, truth).pose() * mount_);
  const Scene scene(*world_);
  const Arena& arena = world_->arena();
  DrawBackdrop(scene, camera, canvas_);
  for (std::size_t i = 0; i < prints_.size(); ++i) {
    DrawCode(scene, camera, arena.codes[i].patch, prints_[i]);
  }
  for (const WarmDisc& disc : arena.victims) {
    DrawDisc(scene, camera, disc, Paint::Rgb(226, 168, 134), *stamp_s);
  }
  for (const WarmDisc& disc : arena.heat_sources) {
    DrawDisc(scene, camera, disc, Paint::Rgb(150, 154, 160), *stamp_s);
  }
  DrawPeople(scene, camera);
  AddNoise();
  return ColorImage{.stamp_s = *stamp_s,
                    .width = optics_.width,
                    .height = optics_.height,
                    .horizontal_fov_rad = optics_.horizontal_fov_rad,
                    .jpeg = EncodeJpeg(canvas_.planes(), jpeg_quality_)};
}

}  // namespace kelpie
