#include "mapping/terrain/terrain_module.hpp"

#include "mapping/terrain/terrain_layers.hpp"

namespace kelpie {
namespace {

constexpr double kRateSpanS = 0.08;    // Long against the jitter of stamps.
constexpr double kStampSkewS = 0.025;  // Between two devices.

const Buffer* BufferNamed(const Ports& ports, std::string_view name) {
  return std::ranges::find(
             ports.cursors(), name,
             [](const Cursor& cursor) { return std::string_view(cursor.buffer->name()); })
      ->buffer;
}

// Every reader works through all of it, so a large map comes more seldom. It only serves planning:
// the gate goes by the footing, which comes in every cycle.
double TerrainPeriodS(const TerrainMap& terrain) {
  constexpr double kCellsPerS = 50'000;
  return std::clamp(static_cast<double>(terrain.kinds.size()) / kCellsPerS, 0.5, 2.0);
}

}  // namespace

void TerrainOptions::Declare(Options options, const Body& body) {
  limits.body = body;
  options.Number("slope_deg", limits.slope_deg, {5, 45}, "Steeper ground is inaccessible");
  options.Number("laser_life_s", laser_life_s, {0.05, 10}, "An older inclined scan stops autonomy");
  options.Number("depth_life_s", depth_life_s, {0.05, 60}, "An older depth image stops autonomy");
  options.Flag("level_scans", level_scans,
               "Whether to keep beams that meet the ground out of the map");
}

TerrainModule::TerrainModule(Ports& ports, const TerrainOptions& options)
    : options_(options),
      mapper_(options.limits),
      check_(options.limits.body),
      stances_(ports),
      poses_(ports.ReadAll(topics::kPose)),
      dead_reckoning_(ports.ReadAll(topics::kDeadReckoning)),
      head_(ports),
      level_scans_(ports.ReadAll(topics::kLevelScan)),
      front_scans_(ports.ReadAll(topics::kScan)),
      inclined_scans_(ports.ReadAll(topics::kInclinedScan)),
      depth_images_(ports.ReadAll(topics::kDepthImage)),
      sweep_(ports.Read(topics::kSweepStatus)),
      map_(ports.Read(topics::kMap)),
      corrections_(ports.Read(topics::kCorrections)),
      elevation_(ports.Write(topics::kElevation)),
      terrain_(ports.Write(topics::kTerrain)),
      footing_(ports.Write(topics::kFooting)) {
  laser_.buffer = BufferNamed(ports, topics::kInclinedScan.name);
  camera_.buffer = BufferNamed(ports, topics::kDepthImage.name);
  gimbal_.buffer = BufferNamed(ports, topics::kGimbal.name);
}

void TerrainModule::Cycle(double now_s) {
  ReadState();
  if (!local_.empty()) {
    const auto& [stamp_s, local] = local_.newest();
    mapper_.MoveTo(stamp_s, local, stances_.At(stamp_s));
    elevation_.Write({.stamp_s = stamp_s, .height_m = mapper_.elevation_m()});
  }
  ReadScans();
  set_fault(laser_lie_ != nullptr ? laser_lie_ : "");
  ReadDepth();
  ReadSweep();
  changed_ = mapper_.Classify() || changed_;
  if (laser_.IsFitted() || camera_.IsFitted() || gimbal_.IsFitted()) WriteFooting(now_s);
  if (changed_ && now_s >= terrain_due_s_) {
    TerrainMap terrain = DrawTerrain(mapper_);
    // Rounding must not make it wait for one more cycle.
    terrain_due_s_ = now_s + 0.99 * TerrainPeriodS(terrain);
    terrain_.Write(std::move(terrain));
    changed_ = false;
  }
}

void TerrainModule::ReadState() {
  stances_.Update();
  for (const auto& pose : poses_.Drain()) local_.Add(pose->stamp_s, pose->local);
  for (const auto& odometry : dead_reckoning_.Drain())
    odometry_.Add(odometry->stamp_s, odometry->pose);
  head_.Update();
  if (const Sample<Grid> map = map_.IfNew()) mapper_.SetWalls(map.value);
  if (const Sample<Corrections> corrections = corrections_.IfNew()) mapper_.Correct(*corrections);
}

std::optional<Pose2> TerrainModule::PoseAt(double stamp_s) const {
  const std::optional<Pose2> local = local_.At(stamp_s, kPoseReachS);
  if (!local) return std::nullopt;
  return mapper_.heights().map_from_local() * *local;
}

// Readings are fresh, and this cycle's height is not yet in the buffer.
Stance TerrainModule::StanceAt(double stamp_s) const {
  Stance stance = stances_.At(stamp_s);
  stance.height_m = mapper_.elevation_m();
  return stance;
}

// A reading that is placed a little early or late is off by what the body turns in that time.
AimDoubt TerrainModule::BodyDoubtAt(double stamp_s) const {
  constexpr double kGyroNoiseRad = Radians(0.7);
  const Stance before = stances_.At(stamp_s - kRateSpanS);
  const Stance after = stances_.At(stamp_s + kRateSpanS);
  const double rocked_rad =
      Length({after.roll_rad - before.roll_rad, after.pitch_rad - before.pitch_rad});
  const Pose2 moved = Between(PoseAt(stamp_s - kRateSpanS).value_or(mapper_.robot()),
                              PoseAt(stamp_s).value_or(mapper_.robot()));
  return {.tilt_rad = kStampSkewS / kRateSpanS * std::max(0.0, rocked_rad - kGyroNoiseRad),
          .turn_rad = kStampSkewS / kRateSpanS * std::abs(moved.yaw)};
}

void TerrainModule::ReadScans() {
  for (const auto& scan : level_scans_.Drain(local_)) {
    const std::optional<Pose2> start = PoseAt(scan->stamp_s);
    const std::optional<Pose2> end = PoseAt(scan->stamp_s + scan->sweep_s);
    if (!start || !end) continue;
    mapper_.AddLevelScan(*scan, *start, *end);
    check_.SetWalls(scan.value, Interpolate(*start, *end, 0.5));
  }
  for (const auto& scan : inclined_scans_.Drain(local_)) {
    const double end_s = scan->stamp_s + scan->sweep_s;
    const std::optional<Pose2> start = PoseAt(scan->stamp_s);
    const std::optional<Pose2> end = PoseAt(end_s);
    const auto working = std::ranges::count_if(
        scan->ranges_m, [&](float range_m) { return range_m >= scan->range_min_m; });
    if (!start || !end || 2 * working <= std::ssize(scan->ranges_m)) continue;
    const Pose3 robot = Pose3::Of(Interpolate(*start, *end, 0.5), StanceAt(end_s));
    laser_lie_ = check_.Judge(*scan, robot, mapper_.heights());
    if (laser_lie_ != nullptr) continue;
    const Pose3 mount = Pose3::Of(scan->mount);
    mapper_.AddInclinedScan(*scan,
                            {Pose3::Of(*start, StanceAt(scan->stamp_s)) * mount,
                             Pose3::Of(*end, StanceAt(end_s)) * mount},
                            BodyDoubtAt(scan->stamp_s + scan->sweep_s / 2));
    laser_.stamp_s = end_s;
  }
}

void TerrainModule::ReadDepth() {
  for (const auto& image : depth_images_.Drain(local_)) {
    const std::optional<Pose2> pose = PoseAt(image->stamp_s);
    if (!pose) continue;
    const auto camera_at = [&](double later_s) {
      return head_.CameraAt(image->stamp_s + alignment_.head_delay_s() + later_s,
                            DepthView::OpticsOf(*image), *pose, StanceAt(image->stamp_s));
    };
    const std::optional<Camera> camera = camera_at(0);
    if (!camera) continue;
    camera_.stamp_s = image->stamp_s;
    const Camera before = camera_at(-kRateSpanS / 2).value_or(*camera);
    const Camera after = camera_at(kRateSpanS / 2).value_or(*camera);
    const double tilt_radps =
        (std::asin(after.pose().forward.z) - std::asin(before.pose().forward.z)) / kRateSpanS;
    const double pan_radps = std::asin(Cross(before.heading(), after.heading())) / kRateSpanS;
    const auto aligned = alignment_.Align({image.value, *camera}, tilt_radps);
    if (!aligned) continue;
    AimDoubt aim = BodyDoubtAt(image->stamp_s);
    aim.turn_rad += kStampSkewS * std::abs(pan_radps);
    aim.tilt_rad = alignment_.saw_floor() ? 0 : aim.tilt_rad + kStampSkewS * std::abs(tilt_radps);
    mapper_.AddDepth({image.value, *aligned}, aim);
  }
}

void TerrainModule::ReadSweep() {
  constexpr std::size_t kMostPoints = 200'000;
  const Sample<SweepStatus> sweep = sweep_.Latest();
  const bool sweeping = sweep && sweep->sweeping && swept_.size() < kMostPoints;
  for (const auto& scan : front_scans_.Drain(local_)) {
    const std::optional<Pose2> pose = sweeping ? PoseAt(scan->stamp_s) : std::nullopt;
    if (!pose) continue;
    const Pose3 robot = Pose3::Of(*pose, StanceAt(scan->stamp_s));
    const SweptPose laser{robot * stances_.LaserAt(scan->stamp_s, scan->mount),
                          robot * stances_.LaserAt(scan->stamp_s + scan->sweep_s, scan->mount)};
    std::ranges::copy(ScanPoints(*scan, laser), std::back_inserter(swept_));
    swept_from_ = laser.end.origin;
  }
  if (sweeping || swept_.empty()) return;
  mapper_.AddSweep(swept_, swept_from_);
  swept_.clear();
}

void TerrainModule::WriteFooting(double now_s) {
  const Body& body = options_.limits.body;
  const std::optional<Pose2> odometry = odometry_.At(mapper_.stamp_s(), kPoseReachS);
  if (local_.empty() || !odometry) {
    footing_.Write({.stamp_s = now_s, .fault = "there is no pose to map the ground from"});
    return;
  }
  constexpr double kLookAheadS = 2.6;
  Footing near =
      DrawFooting(mapper_, body, body.TurningRadiusM() + kLookAheadS * body.max_speed_mps);
  near.odometry_from_map = *odometry * Inverse(mapper_.robot());
  near.can_look = camera_.IsFitted() && head_.moves();
  const auto is_silent = [&](const Eye& eye, double life_s) {
    return eye.IsFitted() && std::abs(now_s - eye.stamp_s.value_or(-INFINITY)) > life_s;
  };
  if (is_silent(camera_, options_.depth_life_s)) near.fault = "the depth camera is silent";
  if (is_silent(laser_, options_.laser_life_s))
    near.fault = "the inclined laser gives no usable scan";
  if (laser_lie_ != nullptr) near.fault = laser_lie_;
  footing_.Write(std::move(near));
}

}  // namespace kelpie
