#include "mapping/volume/volume_sources.hpp"

#include "buffers/pictures/jpeg.hpp"
#include "mapping/terrain/depth_view.hpp"
#include "mapping/terrain/scan_points.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

template <class Image>
void KeepRecent(std::deque<Sample<Image>>& recent, const Sample<Image>& image) {
  constexpr std::size_t kKept = 8;
  if (recent.size() == kKept) recent.pop_front();
  recent.push_back(image);
}

template <class Image>
const Image* NearestInTime(const std::deque<Sample<Image>>& recent, double stamp_s) {
  constexpr double kApartS = 0.25;
  const auto apart_s = [&](const Sample<Image>& image) {
    return std::abs(image->stamp_s - stamp_s);
  };
  const auto nearest = std::ranges::min_element(recent, {}, apart_s);
  return nearest != recent.end() && apart_s(*nearest) < kApartS ? nearest->value.get() : nullptr;
}

// The index of the pixel that shows a point, in a picture that may have been scaled.
std::optional<int> PixelOf(const std::optional<Camera>& camera, Vec3 point, int width, int height) {
  const std::optional<Vec2> pixel = camera ? camera->Project(point) : std::nullopt;
  if (!pixel) return std::nullopt;
  const Vec2 scaled = 1.0 * width / camera->optics().width * *pixel;
  if (!(scaled.x >= 0 && scaled.x < width && scaled.y >= 0 && scaled.y < height))
    return std::nullopt;
  return static_cast<int>(scaled.y) * width + static_cast<int>(scaled.x);
}

// Empty where the picture is damaged: the 3D map must go on without its colours.
Raster SmallRaster(const ColorImage& image) {
  constexpr int kColorsAcross = 80;
  try {
    return DecodeJpeg(image.jpeg, Raster::Channels::rgb, kColorsAcross);
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

bool VolumeSources::Novelty::Admits(const StampedPose& local, const Camera& camera) {
  constexpr double kLookAgainS = 3;
  const Pose3 pose = Pose3::Of(local.pose, {}) * camera.pose();
  if (local.stamp_s - stamp_s_ < kLookAgainS && Length3(pose.origin - last_.origin) < distance_m_ &&
      Dot3(pose.forward, last_.forward) > least_cosine_) {
    return false;
  }
  stamp_s_ = local.stamp_s;
  last_ = pose;
  return true;
}

VolumeSources::VolumeSources(Ports& ports)
    : poses_(ports.ReadAll(topics::kPose)),
      head_(ports),
      depth_images_(ports.ReadAll(topics::kDepthImage)),
      thermal_images_(ports.ReadAll(topics::kThermalImage)),
      color_images_(ports.ReadAll(topics::kColorImage)),
      scans_(ports.ReadAll(topics::kScan)),
      sweep_(ports.Read(topics::kSweepStatus)),
      stances_(ports) {}

template <class Image>
std::optional<Camera> VolumeSources::CameraOf(const Image& image, double frame_s) const {
  const std::optional<Pose2> frame = local_.At(frame_s, kPoseReachS);
  const std::optional<Pose2> robot = local_.At(image.stamp_s, kPoseReachS);
  if (!frame || !robot || image.width <= 0 || !(image.horizontal_fov_rad > 0.01))
    return std::nullopt;
  return head_.CameraAt(image.stamp_s, {image.width, image.height, image.horizontal_fov_rad},
                        Between(*frame, *robot), stances_.At(image.stamp_s));
}

template <class Image>
void VolumeSources::AddView(const Image& image, Viewer viewer, Novelty& novelty,
                            Readings& readings) const {
  const std::optional<Camera> camera = CameraOf(image, image.stamp_s);
  if (!camera) return;
  const StampedPose local{image.stamp_s, local_.At(image.stamp_s, kPoseReachS).value()};
  if (novelty.Admits(local, *camera)) readings.views.push_back({local, viewer, *camera});
}

VolumeSources::Readings VolumeSources::Read() {
  stances_.Update();
  for (const auto& pose : poses_.Drain()) local_.Add(pose->stamp_s, pose->local);
  head_.Update();
  Readings readings;
  for (const auto& image : thermal_images_.Drain(local_)) {
    KeepRecent(recent_thermal_, image);
    AddView(*image, Viewer::thermal, thermal_novelty_, readings);
  }
  for (const auto& image : color_images_.Drain(local_)) {
    KeepRecent(recent_color_, image);
    AddView(*image, Viewer::color, color_novelty_, readings);
  }
  for (const auto& image : depth_images_.Drain(local_)) AddDepth(image, readings);
  const Sample<SweepStatus> sweep = sweep_.Latest();
  for (const auto& scan : scans_.Drain(local_)) {
    if (sweep && sweep->sweeping) AddSwept(*scan, readings);
  }
  return readings;
}

void VolumeSources::AddDepth(const Sample<DepthImage>& image, Readings& readings) {
  constexpr int kRaysAcross = 27;
  constexpr int kPixelsAcross = 100;
  const std::optional<Camera> camera = CameraOf(*image, image->stamp_s);
  if (!camera) return;
  const StampedPose local{image->stamp_s, local_.At(image->stamp_s, kPoseReachS).value()};
  if (!depth_novelty_.Admits(local, *camera)) return;

  RangeScan scan{.local = local,
                 .eye = camera->pose().origin,
                 .points = DepthView{image.value, *camera}.Points(1 + image->width / kPixelsAcross),
                 .tint = TintsAt(image->stamp_s)};
  // Few rays clear space, and other ones in each image.
  const int stride = 1 + image->width / kRaysAcross;
  const auto turn = static_cast<int>(image.sequence % (stride * stride));
  for (int y = turn / stride; y < image->height; y += stride) {
    for (int x = turn % stride; x < image->width; x += stride) {
      const std::uint16_t depth_mm = image->millimetres[y * image->width + x];
      if (depth_mm == kDepthFailed) continue;
      const Vec3 ray = camera->RayThrough({x + 0.5, y + 0.5});
      scan.rays.push_back(scan.eye + (depth_mm == kDepthBeyondRange
                                          ? image->range_max_m * Unit(ray)
                                          : 1e-3 * depth_mm / camera->focal_px() * ray));
    }
  }
  readings.scans.push_back(std::move(scan));
}

void VolumeSources::AddSwept(const LaserScan& scan, Readings& readings) const {
  const std::optional<Pose2> local = local_.At(scan.stamp_s, kPoseReachS);
  if (!local) return;
  const Pose3 robot = Pose3::Of({}, stances_.At(scan.stamp_s));
  const SweptPose laser{robot * stances_.LaserAt(scan.stamp_s, scan.mount),
                        robot * stances_.LaserAt(scan.stamp_s + scan.sweep_s, scan.mount)};
  const std::vector<Vec3> points = ScanPoints(scan, laser);
  readings.scans.push_back(
      {{scan.stamp_s, *local}, laser.start.origin, points, points, TintsAt(scan.stamp_s)});
}

// The cameras share the head, so they see what the depth camera sees.
std::function<Tint(Vec3)> VolumeSources::TintsAt(double stamp_s) const {
  const ThermalImage* thermal = NearestInTime(recent_thermal_, stamp_s);
  const ColorImage* color = NearestInTime(recent_color_, stamp_s);
  const std::optional<Camera> thermal_camera =
      thermal != nullptr ? CameraOf(*thermal, stamp_s) : std::nullopt;
  const std::optional<Camera> color_camera =
      color != nullptr ? CameraOf(*color, stamp_s) : std::nullopt;
  Raster raster = color_camera ? SmallRaster(*color) : Raster{};
  return [=, raster = std::move(raster)](Vec3 point) {
    Tint tint;
    if (const auto pixel = PixelOf(color_camera, point, raster.width, raster.height)) {
      std::copy_n(&raster.bytes[std::size_t{3} * *pixel], 3, tint.color.begin());
      tint.color[2] |= 1;  // So that black differs from unseen.
    }
    if (!thermal_camera) return tint;
    if (const auto pixel = PixelOf(thermal_camera, point, thermal->width, thermal->height)) {
      tint.centikelvin = thermal->centikelvin[*pixel];
    }
    return tint;
  };
}

}  // namespace kelpie
