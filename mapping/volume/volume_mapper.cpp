#include "mapping/volume/volume_mapper.hpp"

#include <ranges>

#include "mapping/grid/growing_grid.hpp"

namespace kelpie {
namespace {

// A surface belongs to the voxel under it, or a floor at height zero would lie in two layers.
constexpr Vec3 kSink{0, 0, -0.025};

std::array<std::int16_t, 3> ToMillimetres(Vec3 offset) {
  const auto round = [](double length_m) {
    return static_cast<std::int16_t>(FloorToInt(1000 * length_m + 0.5));
  };
  return {round(offset.x), round(offset.y), round(offset.z)};
}

Vec3 FromMillimetres(std::array<std::int16_t, 3> offset) {
  return 1e-3 * Vec3{1.0 * offset[0], 1.0 * offset[1], 1.0 * offset[2]};
}

// A cube of the cloud's lattice: which block of eight it is in, and its two bits there.
struct Cube {
  Cube(Vec3 point, double side_m) {
    const Vec3 cubes = 1 / side_m * (point + kSink);
    int axis = 0;
    for (const int place : {FloorToInt(cubes.x), FloorToInt(cubes.y), FloorToInt(cubes.z)}) {
      block = block << 21 | ((place >> 1) & 0x1FFFFF);
      shift |= (place & 1) << ++axis;
    }
  }

  int GradeIn(std::uint16_t grades) const { return grades >> shift & 3; }

  // Returns whether that is better than it was.
  bool Raise(std::uint16_t& grades, int grade) const {
    if (grade <= GradeIn(grades)) return false;
    grades = (grades & ~(3 << shift)) | grade << shift;
    return true;
  }

  std::uint64_t block = 0;
  int shift = 0;
};

constexpr int kFullyTinted = 3;

int GradeOf(const Tint& tint) {
  return 1 + (tint.color != Tint{}.color ? 1 : 0) + (tint.centikelvin != 0 ? 1 : 0);
}

}  // namespace

void VolumeOptions::Declare(Options options) {
  options.Number("resolution_m", resolution_m, {0.03, 0.5}, "The side of a voxel");
  options.Number("point_spacing_m", point_spacing_m, {0.01, 0.5},
                 "The cloud has one point in a cube of this side");
  options.Number("range_m", range_m, {0.5, 30}, "Points from further away are not used");
  options.Number("coverage_range_m", coverage_range_m, {0.5, 10},
                 "How far a camera counts as seeing");
}

VolumeMapper::VolumeMapper(const VolumeOptions& options)
    : options_(options), voxels_(options.resolution_m) {}

Pose2 VolumeMapper::InMap(const StampedPose& local) const {
  return Corrected(*corrections_, local.stamp_s, local.pose);
}

void VolumeMapper::Add(const RangeScan& scan) {
  constexpr std::size_t kNews = 40;  // In points or voxels. Noise alone brings fewer.
  const Pose2 pose = InMap(scan.local);
  const Pose3 robot = Pose3::Of(pose, {});
  KeptScan kept{.eye = scan.eye};
  std::optional<Voxel> last;
  for (const Vec3 point : scan.points) {
    const Vec3 offset = point - scan.eye;
    if (Dot3(offset, offset) > options_.range_m * options_.range_m) continue;
    const Vec3 in_map = robot * point;
    if (const Voxel voxel = voxels_.VoxelAt(in_map + kSink); std::exchange(last, voxel) != voxel) {
      kept.hits.push_back(ToMillimetres(offset));
    }
    const Cube cube(in_map, options_.point_spacing_m);
    std::uint16_t& grades = cloud_grades_[cube.block];
    if (cube.GradeIn(grades) == kFullyTinted) continue;
    const Tint tint = scan.tint ? scan.tint(point) : Tint{};
    if (cube.Raise(grades, GradeOf(tint)))
      kept.cloud_points.push_back({ToMillimetres(offset), tint});
  }
  for (const Vec3 end : scan.rays) {
    // Short of the surface, which a grazing ray would wear away.
    const double length_m =
        std::min(Length3(end - scan.eye), options_.range_m) - options_.resolution_m;
    if (length_m > 0) kept.rays.push_back(ToMillimetres(length_m * Unit(end - scan.eye)));
  }

  kept_.push_back({scan.local, pose, std::move(kept)});
  const auto changed = static_cast<std::size_t>(Draw(kept_.back()));
  auto& stored = std::get<KeptScan>(kept_.back().reading);
  if (changed < kNews) stored = {.eye = stored.eye, .cloud_points = std::move(stored.cloud_points)};
  if (changed < kNews && stored.cloud_points.empty()) kept_.pop_back();
}

void VolumeMapper::Add(const CameraView& view) {
  constexpr int kNews = 10;
  const Kept kept{view.local, InMap(view.local), view};
  if (Draw(kept) >= kNews) kept_.push_back(kept);
}

// Returns how many voxels it was news to.
int VolumeMapper::Draw(const Kept& kept) {
  const Pose3 robot = Pose3::Of(kept.drawn_at, {});
  if (const auto* view = std::get_if<CameraView>(&kept.reading)) {
    return voxels_.Observe(view->viewer, {view->camera.optics(), robot * view->camera.pose()},
                           options_.coverage_range_m);
  }
  const auto& scan = std::get<KeptScan>(kept.reading);
  const auto in_map = [&](const std::vector<Millimetres>& offsets, Vec3 shift) {
    std::vector<Vec3> points;
    points.reserve(offsets.size());
    for (const Millimetres offset : offsets)
      points.push_back(robot * (scan.eye + FromMillimetres(offset)) + shift);
    return points;
  };
  return voxels_.Insert(robot * scan.eye, in_map(scan.hits, kSink), in_map(scan.rays, {}));
}

void VolumeMapper::Correct(std::shared_ptr<const Corrections> corrections) {
  corrections_ = std::move(corrections);
  misdrawn_m_ = 0;
  for (const Kept& kept : kept_) {
    const Pose2 shift = Between(kept.drawn_at, InMap(kept.local));
    misdrawn_m_ =
        std::max(misdrawn_m_, Length(shift.position()) + options_.range_m * std::abs(shift.yaw));
  }
}

bool VolumeMapper::Redraw(double now_s) {
  constexpr double kWaitPerReadingS = 0.5;  // For an error of one voxel; less for a larger one.
  const double error = misdrawn_m_ / options_.resolution_m;
  if (error < 1 || (now_s - drawn_s_) * std::min(error, 10.0) <
                       kWaitPerReadingS * static_cast<double>(kept_.size()))
    return false;
  drawn_s_ = now_s;
  misdrawn_m_ = 0;
  voxels_.Clear();
  for (Kept& kept : kept_) {
    kept.drawn_at = InMap(kept.local);
    Draw(kept);
  }
  return true;
}

Volume VolumeMapper::Map() {
  const VoxelMap::Tally tally = voxels_.Count();
  return {.octree = voxels_.Serialize(),
          .surface_voxels = tally.beside_surfaces,
          .coverage = {{.sensor = "thermal", .seen_voxels = tally.seen[0]},
                       {.sensor = "color", .seen_voxels = tally.seen[1]}}};
}

// The newest point of a cube is the best tinted. What has since been seen through has walked away.
PointCloud VolumeMapper::Cloud() const {
  PointCloud cloud;
  std::unordered_map<std::uint64_t, std::uint16_t> taken(cloud_grades_.size());
  const auto add = [&](Vec3 point, const Tint& tint) {
    if (const Cube cube(point, options_.point_spacing_m); !cube.Raise(taken[cube.block], 1)) return;
    // Whole multiples of 2 mm have few bits, and so record small.
    for (const double axis_m : {point.x, point.y, point.z})
      cloud.positions_m.push_back(FloorToInt(512 * axis_m + 0.5) / 512.F);
    cloud.colors.insert(cloud.colors.end(), tint.color.begin(), tint.color.end());
    cloud.centikelvin.push_back(tint.centikelvin);
  };
  for (const Kept& kept : std::views::reverse(kept_)) {
    const auto* scan = std::get_if<KeptScan>(&kept.reading);
    if (scan == nullptr) continue;
    const Pose3 drawn = Pose3::Of(kept.drawn_at, {});
    const Pose3 corrected = Pose3::Of(InMap(kept.local), {});
    for (const CloudPoint& kept_point : scan->cloud_points) {
      const Vec3 point = scan->eye + FromMillimetres(kept_point.offset);
      if (voxels_.At(voxels_.VoxelAt(drawn * point + kSink)).occupancy != Occupancy::free)
        add(corrected * point, kept_point.tint);
    }
  }
  return cloud;
}

}  // namespace kelpie
