#include "sensors/sim/world.hpp"

#include <algorithm>

#include "sensors/sim/internal/physics.hpp"

namespace kelpie {
namespace {

constexpr double kTickS = Physics::kTickS;
constexpr std::size_t kTicksKept = 500;
constexpr int kTicksPerPathPose = 10;
constexpr double kWatchdogS = 0.3;

std::unique_ptr<Physics> MakePhysics(const Arena& arena, const Body& body,
                                     const SimulatorOptions& options) {
  return options.physics == SimulatorOptions::Physics::rigid
             ? MakeRigidPhysics(arena, body, options)
             : MakeKinematicPhysics(arena, body, options);
}

}  // namespace

World::World(Arena arena, const Body& body, std::uint64_t seed)
    : World(std::move(arena), body, seed, {}) {}

World::World(Arena arena, const Body& body, std::uint64_t seed, const SimulatorOptions& options)
    : arena_(std::move(arena)),
      body_(body),
      seed_(seed),
      physics_(MakePhysics(arena_, body, options)),
      recent_{physics_->Start()},
      path_{{0, recent_.back().pose}},
      stances_{recent_.back().stance} {
  for (const Walker& walker : arena_.people) people_.push_back({.position = walker.from});
}

World::~World() = default;

Truth World::At(double stamp_s) {
  const std::scoped_lock lock(mutex_);
  while (recent_.back().stamp_s < stamp_s - 1e-9) Tick();

  const double ticks = std::clamp((stamp_s - recent_.front().stamp_s) / kTickS, 0.0,
                                  static_cast<double>(recent_.size() - 1));
  const auto index = static_cast<std::size_t>(ticks);
  const Truth& after = recent_[std::min(index + 1, recent_.size() - 1)];
  const double fraction = ticks - static_cast<double>(index);
  Truth truth = recent_[index];
  truth.stamp_s = stamp_s;
  truth.pose = Interpolate(truth.pose, after.pose, fraction);
  truth.stance = Interpolate(truth.stance, after.stance, fraction);
  for (double Truth::*value :
       {&Truth::travel_m, &Truth::turn_rad, &Truth::pan_rad, &Truth::tilt_rad,
        &Truth::gimbal_roll_rad, &Truth::gimbal_pitch_rad}) {
    truth.*value += fraction * (after.*value - truth.*value);
  }
  return truth;
}

void World::Drive(Twist twist) {
  const std::scoped_lock lock(mutex_);
  command_ = twist;
  commanded_s_ = recent_.back().stamp_s;
}

void World::TurnHead(double pan_rad, double tilt_rad, double rate_radps) {
  const std::scoped_lock lock(mutex_);
  head_goal_rad_ = {pan_rad, tilt_rad};
  head_rate_radps_ = rate_radps;
}

void World::SwingFlippers(double length_m, double rate_radps) {
  const std::scoped_lock lock(mutex_);
  flipper_length_m_ = length_m;
  flipper_radps_ = rate_radps;
}

void World::TurnGimbal(double roll_radps, double pitch_radps) {
  const std::scoped_lock lock(mutex_);
  gimbal_goal_radps_ = {roll_radps, pitch_radps};
}

std::vector<Vec2> World::People() const {
  const std::scoped_lock lock(mutex_);
  std::vector<Vec2> places;
  for (const Person& person : people_) {
    if (person.present) places.push_back(person.position);
  }
  return places;
}

std::vector<Prop> World::Props() const {
  const std::scoped_lock lock(mutex_);
  return physics_->Props();
}

int World::contacts() const {
  const std::scoped_lock lock(mutex_);
  return contacts_;
}

Mishaps World::mishaps() const {
  const std::scoped_lock lock(mutex_);
  return physics_->mishaps();
}

std::vector<Stance> World::Stances() const {
  const std::scoped_lock lock(mutex_);
  return stances_;
}

std::vector<StampedPose> World::Path() const {
  const std::scoped_lock lock(mutex_);
  return path_;
}

void World::Tick() {
  Truth truth = recent_.back();
  truth.stamp_s = static_cast<double>(++ticks_) * kTickS;
  MoveBase(truth);
  MovePeople(truth);
  MoveJoints(truth);

  if (recent_.size() >= kTicksKept) recent_.pop_front();
  recent_.push_back(truth);
  if (ticks_ % kTicksPerPathPose == 0) {
    path_.push_back({truth.stamp_s, truth.pose});
    stances_.push_back(truth.stance);
  }
}

void World::MoveJoints(Truth& truth) {
  constexpr double kServoLagS = 0.03;
  const double step_rad = head_rate_radps_ * kTickS;
  truth.pan_rad += std::clamp(head_goal_rad_.x - truth.pan_rad, -step_rad, step_rad);
  truth.tilt_rad += std::clamp(head_goal_rad_.y - truth.tilt_rad, -step_rad, step_rad);

  gimbal_radps_ = gimbal_radps_ + kTickS / kServoLagS * (gimbal_goal_radps_ - gimbal_radps_);
  const auto turn = [](double& angle_rad, double rate_radps) {
    angle_rad = std::clamp(angle_rad + rate_radps * kTickS, -kGimbalLimitRad, kGimbalLimitRad);
  };
  turn(truth.gimbal_roll_rad, gimbal_radps_.x);
  turn(truth.gimbal_pitch_rad, gimbal_radps_.y);
}

void World::MoveBase(Truth& truth) {
  const bool is_commanded =
      truth.stamp_s - commanded_s_ <= kWatchdogS && physics_->mishaps().tip_overs == 0;
  std::vector<Vec2> people;
  for (const Person& person : people_) {
    if (person.present) people.push_back(person.position);
  }
  const bool touches = physics_->Tick(
      {is_commanded ? command_ : Twist{}, flipper_length_m_, flipper_radps_}, people, truth);
  CountContact(touches, truth.pose);
}

// Pushing on against a wall is one contact; it ends when the robot has come away.
void World::CountContact(bool touches, const Pose2& pose) {
  if (touches) {
    if (!contact_) ++contacts_;
    contact_ = pose;
    return;
  }
  const Pose2 away = Between(contact_.value_or(pose), pose);
  if (Length(away.position()) > 0.03 || std::abs(away.yaw) > 0.1) contact_.reset();
}

// People do not walk into the robot: they turn back.
void World::MovePeople(const Truth& truth) {
  constexpr double kPersonalSpaceM = 0.3;
  for (std::size_t i = 0; i < people_.size(); ++i) {
    const Walker& walker = arena_.people[i];
    Person& person = people_[i];
    const double gap_m = GapToPersonM(truth.pose, person.position);
    person.present = truth.stamp_s >= walker.arrives_s && truth.stamp_s < walker.leaves_s &&
                     (person.present || gap_m > kPersonalSpaceM);
    if (!person.present) continue;

    const Vec2 ahead = (person.outbound ? walker.to : walker.from) - person.position;
    const double step_m = walker.speed_mps * kTickS;
    const Vec2 next = person.position + step_m / std::max(Length(ahead), 1e-9) * ahead;
    if (Length(ahead) <= step_m ||
        GapToPersonM(truth.pose, next) < std::min(gap_m, kPersonalSpaceM)) {
      person.outbound = !person.outbound;
    } else {
      person.position = next;
    }
  }
}

double World::GapToPersonM(const Pose2& pose, Vec2 person) const {
  return body_.GapM(Inverse(pose) * person) - Walker::kRadiusM;
}

}  // namespace kelpie
