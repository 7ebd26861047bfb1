#include "behaviors/terrain/lookout.hpp"

#include "behaviors/drive/internal/caution.hpp"
#include "mapping/paths/polyline.hpp"
#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

struct Doubt {
  Vec2 place;  // In the robot's frame.
  bool of_ground = false;
};

// Where the robot's centre is about to be, in the map frame.
std::vector<Vec2> WayAhead(const LookoutInputs& inputs) {
  constexpr double kHeadroomAheadM = 1.3;
  constexpr double kWayStepM = 0.15;
  std::vector<Vec2> way;
  if (!inputs.route.empty()) {
    const double along_m = DistanceAlong(inputs.route, inputs.robot.position());
    for (int step = 0; step * kWayStepM < kHeadroomAheadM; ++step) {
      way.push_back(PointAlong(inputs.route, along_m + step * kWayStepM));
    }
  }
  for (int step = 1; inputs.drives_ahead && step <= 2; ++step)
    way.push_back(inputs.robot * Vec2{step * kWayStepM, 0});
  return way;
}

std::optional<Doubt> NearestDoubt(const LookoutInputs& inputs) {
  constexpr double kGroundAheadM = 0.75;  // Beyond this the inclined laser will come in time.
  const Vec2 robot = inputs.robot.position();
  const std::vector<Vec2> way = WayAhead(inputs);
  const double turn_reach_m = inputs.body.TurningRadiusM() + 1.5 * kUnseenGroundMarginM;
  std::optional<Doubt> nearest;
  double nearest_m = INFINITY;
  for (int index = 0; index < std::ssize(inputs.near.marks); ++index) {
    const std::uint8_t marks = inputs.near.marks[index];
    if ((marks & (footing::kGroundUnseen | footing::kHeadroomUnseen)) == 0) continue;
    const Vec2 place = inputs.near.frame.Centre(inputs.near.frame.CellOf(index));
    const double range_m = Distance(place, robot);
    const bool of_ground =
        (marks & footing::kGroundUnseen) != 0 && range_m < std::max(kGroundAheadM, turn_reach_m);
    if (range_m >= nearest_m || (!of_ground && (marks & footing::kHeadroomUnseen) == 0)) continue;
    const auto is_swept = [&](Vec2 centre) {
      return Distance(centre, place) < inputs.body.TurningRadiusM();
    };
    const Vec2 seen = Inverse(inputs.robot) * place;
    const bool is_turned_over = inputs.turns_on_the_spot && of_ground && range_m < turn_reach_m;
    const bool is_on_the_way = seen.x >= -range_m / 2 && std::ranges::any_of(way, is_swept);
    if (inputs.body.GapM(seen) <= 0 || !(is_turned_over || is_on_the_way) ||
        CastToWall(inputs.map, robot, 1 / range_m * (place - robot), range_m)) {
      continue;
    }
    nearest = {seen, of_ground};
    nearest_m = range_m;
  }
  return nearest;
}

}  // namespace

HeadCommand MindTheWay(HeadCommand gaze, const LookoutInputs& inputs) {
  constexpr double kAsideRad = Radians(22);  // Well within the view of any depth camera.
  const std::optional<Doubt> doubt = inputs.near.can_look ? NearestDoubt(inputs) : std::nullopt;
  if (!doubt) return gaze;
  const double pan_rad = Bearing(doubt->place);
  const double tilt_rad =
      doubt->of_ground ? -std::atan2(inputs.eye_height_m, Length(doubt->place)) : 0;
  return {.pan_rad = std::clamp(gaze.pan_rad, pan_rad - kAsideRad, pan_rad + kAsideRad),
          .tilt_rad = std::clamp(gaze.tilt_rad, tilt_rad - kAsideRad, tilt_rad + kAsideRad)};
}

HeadCommand OnTiltedBody(HeadCommand gaze, const Stance& stance) {
  if (stance.IsLevel()) return gaze;
  const Pose3 body = Pose3::Of({}, stance);
  const Vec3 sight =
      body.Inward(body.origin + Pose3::Of({.pitch = -gaze.tilt_rad, .yaw = gaze.pan_rad}).forward);
  return {.pan_rad = Bearing(sight.xy()), .tilt_rad = std::atan2(sight.z, Length(sight.xy()))};
}

}  // namespace kelpie
