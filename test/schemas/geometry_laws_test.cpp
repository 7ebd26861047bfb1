// What must hold for any poses, frames and grids. Each law is tried on seeded random cases.

#include <vector>

#include <catch2/catch.hpp>

#include "schemas/geometry/body.hpp"
#include "schemas/geometry/camera.hpp"
#include "schemas/geometry/grid_frame.hpp"
#include "schemas/geometry/pose_history.hpp"
#include "schemas/geometry/resting_plane.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {
namespace {

constexpr int kCases = 300;
constexpr double kTolerance = 1e-9;

bool Same(double a, double b) { return std::abs(a - b) < kTolerance; }
bool Same(Vec2 a, Vec2 b) { return Distance(a, b) < kTolerance; }
bool Same(Vec3 a, Vec3 b) { return Length3(a - b) < kTolerance; }
bool Same(const Pose2& a, const Pose2& b) {
  return Same(a.position(), b.position()) && Same(WrapAngle(a.yaw - b.yaw), 0);
}
bool Same(const Pose3& a, const Pose3& b) {
  return Same(a.origin, b.origin) && Same(a.forward, b.forward) && Same(a.left, b.left) &&
         Same(a.up, b.up);
}

struct AnyGeometry {
  double Angle() { return random.Uniform(-kPi, kPi); }
  Vec2 Point() { return {random.Normal(20), random.Normal(20)}; }
  Vec3 Point3() { return AtHeight(Point(), random.Normal(5)); }
  Pose2 Pose() { return {random.Normal(20), random.Normal(20), Angle()}; }
  Stance Tilt() { return {random.Normal(1), random.Uniform(-1, 1), random.Uniform(-1, 1)}; }
  Mount Mounting() {
    const Vec3 place = Point3();
    return {place.x, place.y, place.z, Angle(), Angle(), Angle()};
  }
  Pose3 Frame() { return Pose3::Of(Mounting()); }

  Random random{1};
};

TEST_CASE_METHOD(AnyGeometry, "A wrapped angle lies within half a turn and keeps its direction") {
  for (int i = 0; i < kCases; ++i) {
    const double angle_rad = random.Normal(100);
    CHECK(std::abs(WrapAngle(angle_rad)) <= kPi);
    CHECK(Same(Direction(WrapAngle(angle_rad)), Direction(angle_rad)));
  }
}

TEST_CASE_METHOD(AnyGeometry, "Poses form a group, and Between undoes composition") {
  for (int i = 0; i < kCases; ++i) {
    const Pose2 a = Pose();
    const Pose2 b = Pose();
    const Pose2 c = Pose();
    CHECK(Same((a * b) * c, a * (b * c)));
    CHECK((Same(a * Pose2{}, a) && Same(Pose2{} * a, a)));
    CHECK((Same(a * Inverse(a), Pose2{}) && Same(Inverse(a) * a, Pose2{})));
    CHECK(Same(Between(a, a * b), b));
    CHECK(std::abs((a * b).yaw) <= kPi);
  }
}

TEST_CASE_METHOD(AnyGeometry, "A pose moves points rigidly, and as its factors do in turn") {
  for (int i = 0; i < kCases; ++i) {
    const Pose2 a = Pose();
    const Pose2 b = Pose();
    const Vec2 p = Point();
    const Vec2 q = Point();
    CHECK(Same((a * b) * p, a * (b * p)));
    CHECK(Same(Distance(a * p, a * q), Distance(p, q)));
    CHECK(Same(Cross(a * p - a.position(), a * q - a.position()), Cross(p, q)));  // No mirror.
  }
}

TEST_CASE_METHOD(AnyGeometry, "Interpolation joins its ends the short way, in any frame") {
  for (int i = 0; i < kCases; ++i) {
    const Pose2 from = Pose();
    const Pose2 to = Pose();
    const Pose2 frame = Pose();
    const double fraction = random.Uniform();
    const Pose2 between = Interpolate(from, to, fraction);
    CHECK((Same(Interpolate(from, to, 0), from) && Same(Interpolate(from, to, 1), to)));
    CHECK(Same(between, Interpolate(to, from, 1 - fraction)));
    CHECK(Same(Between(from, between).yaw, fraction * Between(from, to).yaw));
    CHECK(Same(frame * between, Interpolate(frame * from, frame * to, fraction)));
  }
}

TEST_CASE_METHOD(AnyGeometry, "Small steps at one velocity follow its circle, and can be undone") {
  for (int i = 0; i < kCases; ++i) {
    const Pose2 start = Pose();
    const Twist twist{random.Uniform(-1, 1), random.Uniform(0.2, 2) * (i % 2 == 0 ? 1 : -1)};
    Pose2 pose = start;
    for (int step = 0; step < 50; ++step) pose = Advance(pose, twist, 0.02);
    const double radius_m = twist.speed_mps / twist.turn_radps;
    const Vec2 on_circle =
        radius_m * Vec2{std::sin(twist.turn_radps), 1 - std::cos(twist.turn_radps)};
    CHECK(Distance(pose.position(), start * on_circle) < 1e-4);
    CHECK(Same(Advance(Advance(start, twist, 0.3), -1 * twist, 0.3), start));
  }
}

TEST_CASE_METHOD(AnyGeometry, "No point of a segment is nearer than its nearest") {
  for (int i = 0; i < kCases; ++i) {
    const Vec2 point = Point();
    const Vec2 from = Point();
    const Vec2 to = i == 0 ? from : Point();
    const Vec2 nearest = NearestOnSegment(point, from, to);
    CHECK(Same(Distance(from, nearest) + Distance(nearest, to), Distance(from, to)));
    CHECK(Distance(point, nearest) <=
          Distance(point, from + random.Uniform() * (to - from)) + kTolerance);
  }
}

TEST_CASE_METHOD(AnyGeometry, "A pose history gives a steady motion back over all its span") {
  constexpr double kSpanS = 2;
  const auto pose_at = [](double time_s) { return Pose2{time_s, -2 * time_s, 3 * time_s}; };
  PoseHistory history(kSpanS);
  history.Add(NAN, {});
  double now_s = 0;
  history.Add(now_s, pose_at(now_s));
  for (int i = 0; i < kCases; ++i) {
    now_s += random.Uniform(0.01, 0.5);
    history.Add(now_s, pose_at(now_s));
    const double then_s = random.Uniform(std::max(0.0, now_s - kSpanS), now_s);
    CHECK(Same(history.At(then_s).value(), pose_at(then_s)));
    CHECK_FALSE(history.At(now_s - kSpanS - 0.51));  // One pose from before the span is kept.
  }
  CHECK_FALSE(history.At(NAN));
}

TEST_CASE_METHOD(AnyGeometry, "A 3D frame is right-handed, and turns by yaw, pitch, then roll") {
  for (int i = 0; i < kCases; ++i) {
    const Mount mount = Mounting();
    const Pose3 frame = Pose3::Of(mount);
    CHECK((Same(Length3(frame.forward), 1) && Same(Length3(frame.left), 1)));
    CHECK(Same(Dot3(frame.forward, frame.left), 0));
    CHECK(Same(Cross3(frame.forward, frame.left), frame.up));
    CHECK(Same(frame, Pose3::Of({.x = mount.x, .y = mount.y, .z = mount.z, .yaw = mount.yaw}) *
                          Pose3::Of({.pitch = mount.pitch}) * Pose3::Of({.roll = mount.roll})));
  }
  CHECK(Pose3::Of({.pitch = 0.1}).forward.z < 0);  // Nose down.
  CHECK(Pose3::Of({.roll = 0.1}).left.z > 0);      // Left side up.
}

TEST_CASE_METHOD(AnyGeometry, "3D frames compose and invert, and level ones act as 2D poses") {
  for (int i = 0; i < kCases; ++i) {
    const Pose3 a = Frame();
    const Pose3 b = Frame();
    const Vec3 point = Point3();
    CHECK(Same((a * b) * point, a * (b * point)));
    CHECK(Same(a.Inward(a * point), point));

    const Pose2 pose = Pose();
    const Stance stance = Tilt();
    CHECK(Same(Pose3::Of(pose, {}) * point, AtHeight(pose * point.xy(), point.z)));
    CHECK(Same(std::cos(stance.TiltRad()), Pose3::Of(pose, stance).up.z));
  }
}

TEST_CASE_METHOD(AnyGeometry, "What lies on a pixel's ray falls on that pixel, unless behind") {
  for (int i = 0; i < kCases; ++i) {
    const Camera camera({160, 120, random.Uniform(0.3, 2)}, Frame());
    const Vec2 pixel{random.Uniform(-40, 200), random.Uniform(-40, 160)};
    const Vec3 along = random.Uniform(1, 9) * Unit(camera.RayThrough(pixel));
    const Vec3 eye = camera.pose().origin;
    CHECK(Same(camera.Project(eye + along).value(), pixel));
    CHECK(camera.Frames(eye + along) ==
          (pixel.x > 0 && pixel.x < 160 && pixel.y > 0 && pixel.y < 120));
    CHECK_FALSE(camera.Project(eye - along));
  }
}

TEST_CASE_METHOD(AnyGeometry, "Every point lies in its cell, and cells and indexes pair off") {
  for (int i = 0; i < kCases; ++i) {
    const GridFrame frame{Point(), random.Uniform(0.01, 1), 1 + random.Index(90),
                          1 + random.Index(90)};
    const Vec2 extent = frame.resolution_m * Vec2{1.0 * frame.width, 1.0 * frame.height};
    const Vec2 share{random.Uniform(-0.3, 1.3), random.Uniform(-0.3, 1.3)};
    const Vec2 point = frame.origin + Vec2{share.x * extent.x, share.y * extent.y};
    const Cell cell = frame.CellAt(point);
    const Vec2 off_centre = point - frame.Centre(cell);
    CHECK(std::max(std::abs(off_centre.x), std::abs(off_centre.y)) <= frame.resolution_m / 2);
    CHECK(frame.Contains(cell) == (share.x >= 0 && share.x < 1 && share.y >= 0 && share.y < 1));

    const int index = random.Index(static_cast<int>(frame.size()));
    CHECK(frame.Contains(frame.CellOf(index)));
    CHECK(frame.Index(frame.CellOf(index)) == index);
  }
}

TEST_CASE_METHOD(AnyGeometry, "A stance's plane holds the robot's underside, and gives it back") {
  for (int i = 0; i < kCases; ++i) {
    const Stance stance = Tilt();
    const RestingPlane plane = RestingPlane::Of(stance);
    const Vec3 underside = Pose3::Of(Pose2{}, stance) * AtHeight(Point(), 0);
    CHECK(Same(plane.HeightAt(underside.xy()), underside.z));
    CHECK(Same(Pose3::Of(Pose2{}, plane.ToStance()), Pose3::Of(Pose2{}, stance)));
  }
}

TEST_CASE_METHOD(AnyGeometry, "A plate that is set down rests on three points, with none above") {
  for (int i = 0; i < kCases; ++i) {
    std::vector<Vec3> ground;
    for (const double x : {-0.25, -0.1, 0.1, 0.25}) {
      for (const double y : {-0.25, 0.0, 0.25}) ground.push_back({x, y, random.Uniform(0, 0.2)});
    }
    const RestingPlane plane = SetDown(ground);
    const auto count_above = [&](double gap_m) {
      return std::ranges::count_if(
          ground, [&](Vec3 point) { return point.z > plane.HeightAt(point.xy()) + gap_m; });
    };
    CHECK(count_above(1e-6) == 0);
    CHECK(count_above(-1e-6) >= 3);
  }
}

TEST_CASE_METHOD(AnyGeometry, "A body keeps to its top speeds and its acceleration") {
  const Body body;
  for (int i = 0; i < kCases; ++i) {
    const Twist wanted{random.Normal(1), random.Normal(3)};
    const Twist limited = body.Limit(wanted);
    CHECK(std::abs(limited.speed_mps) <= body.max_speed_mps + kTolerance);
    CHECK(std::abs(limited.turn_radps) <= body.max_turn_radps + kTolerance);
    CHECK(Same(limited.speed_mps * wanted.turn_radps, limited.turn_radps * wanted.speed_mps));
    CHECK(std::abs(body.Approach({}, limited, 0.1).speed_mps) <= 0.1 * body.acceleration_mps2);
    CHECK(body.Approach({}, limited, 1) == limited);
  }
}

}  // namespace
}  // namespace kelpie
