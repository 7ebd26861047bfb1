#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "schemas/geometry/camera.hpp"
#include "sensors/sim/arena.hpp"
#include "sensors/sim/chassis.hpp"
#include "sensors/sim/simulator_options.hpp"

namespace kelpie {

class Physics;

// The true state of the robot at one moment, in the floor plan's frame.
struct Truth {
  double stamp_s = 0;
  Pose2 pose;
  Twist twist;          // As the encoders measure it. Where the base slips, `pose` does not follow.
  double travel_m = 0;  // Its signed sums since the start.
  double turn_rad = 0;
  bool stalled = false;
  double pan_rad = 0;
  double tilt_rad = 0;
  Stance stance;
  double flipper_rad = kPi / 2;
  double gimbal_roll_rad = 0;
  double gimbal_pitch_rad = 0;
};

// The simulated robot in its arena. Only simulated devices and the scoring of a trial may see it.
// It moves on whenever one of them asks about a later time, and is safe from any thread.
class World {
 public:
  static constexpr Vec3 kHeadPosition{0, 0, 0.55};
  static constexpr double kFlippersStowedRad = Truth{}.flipper_rad;
  static constexpr double kGimbalLimitRad = Radians(45);

  static Camera HeadCamera(Camera::Optics optics, const Truth& truth) {
    return {optics, truth.pose, kHeadPosition, truth.pan_rad, truth.tilt_rad, truth.stance};
  }

  World(Arena arena, const Body& body, std::uint64_t seed);  // With kinematic physics.
  World(Arena arena, const Body& body, std::uint64_t seed, const SimulatorOptions& options);
  ~World();

  const Arena& arena() const { return arena_; }
  std::uint64_t seed() const { return seed_; }

  // `stamp_s` may be now, or up to a few seconds ago.
  Truth At(double stamp_s);

  // The tracks stop by themselves unless this is repeated.
  void Drive(Twist twist);
  void TurnHead(double pan_rad, double tilt_rad, double rate_radps);
  void SwingFlippers(double length_m, double rate_radps);
  void TurnGimbal(double roll_radps, double pitch_radps);

  // The places of those who are in the arena now.
  std::vector<Vec2> People() const;

  // The arena's props, in its order, where they are now.
  std::vector<Prop> Props() const;

  // How often the robot has run into something.
  int contacts() const;
  Mishaps mishaps() const;

  // The true pose so far, ten times a second.
  std::vector<StampedPose> Path() const;
  std::vector<Stance> Stances() const;  // One for each pose of the path.

 private:
  struct Person {
    Vec2 position;
    bool outbound = true;
    bool present = false;
  };

  void Tick();
  void MoveBase(Truth& truth);
  void CountContact(bool touches, const Pose2& pose);
  void MoveJoints(Truth& truth);
  void MovePeople(const Truth& truth);
  double GapToPersonM(const Pose2& pose, Vec2 person) const;

  const Arena arena_;
  const Body body_;
  const std::uint64_t seed_;

  mutable std::mutex mutex_;
  std::int64_t ticks_ = 0;
  const std::unique_ptr<Physics> physics_;
  std::deque<Truth> recent_;
  std::vector<StampedPose> path_;
  std::vector<Stance> stances_;
  std::vector<Person> people_;
  Twist command_;
  double commanded_s_ = 0;
  Vec2 head_goal_rad_;
  double head_rate_radps_ = 0;
  double flipper_length_m_ = 0;
  double flipper_radps_ = 0;
  Vec2 gimbal_goal_radps_;  // Roll as x and pitch as y.
  Vec2 gimbal_radps_;
  int contacts_ = 0;
  std::optional<Pose2> contact_;
};

}  // namespace kelpie
