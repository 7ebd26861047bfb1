#include "sensors/sim/internal/rigid/scene.hpp"

#include <algorithm>

namespace kelpie::rigid {
namespace {

constexpr double kContactMarginM = 0.0005;  // A contact that flickered would shake the base.
constexpr double kWakingMarginM = 0.02;
constexpr double kPropFriction = 0.5;

}  // namespace

Scene::Scene(const Arena& arena, const Vehicle& vehicle, const Pose3& start, double flipper_rad)
    : arena_(arena),
      vehicle_(vehicle),
      scenery_(arena),
      dynamics_(vehicle, start, flipper_rad),
      props_(arena.props) {
  for (std::size_t i = 0; i < props_.size(); ++i) {
    if (props_[i].mass_kg > 0) asleep_.push_back({i, FixtureOf(props_[i])});
  }
}

void Scene::FitFlippers(double length_m) {
  if (length_m == flipper_length_m_) return;
  flipper_length_m_ = length_m;
  flippers_ = vehicle_.Flippers(length_m);
  near_vehicle_ = {};
}

void Scene::Step(const Dynamics::Motors& motors, std::span<const Fixture> people,
                 std::vector<Touch>& touches) {
  PlaceVehicle();
  WakeProps();
  contacts_.clear();
  touched_.clear();
  for (const Fixture& fixture : Around(envelope_, near_vehicle_)) {
    CollideVehicle(fixture, Dynamics::kWorld);
  }
  for (const Fixture& person : people) CollideVehicle(person, Dynamics::kWorld);
  for (int i = 0; i < std::ssize(awake_); ++i) {
    LooseProp& prop = awake_[i];
    const PlacedPart mover{{prop.fixture.solid, kPropFriction}, Dynamics::kFirstLoose + i};
    CollideVehicle(prop.fixture, mover.body);
    for (const Fixture& fixture : Around(prop.fixture.solid, prop.near)) {
      Collide(mover, fixture, Dynamics::kWorld);
    }
    for (int j = 0; j < i; ++j) Collide(mover, awake_[j].fixture, Dynamics::kFirstLoose + j);
  }

  dynamics_.Step(motors, contacts_);
  for (std::size_t i = 0; i < contacts_.size(); ++i) {
    if (contacts_[i].first < Dynamics::kFirstLoose && dynamics_.Pressed(i)) {
      touches.push_back({contacts_[i].point, *touched_[i]});
    }
  }
  FollowProps();
}

void Scene::PlaceVehicle() {
  const Pose3 base = dynamics_.BasePose();
  const Pose3 hinge = dynamics_.FlipperPose();
  parts_.clear();
  for (const Vehicle::Part& part : vehicle_.parts) {
    parts_.push_back({{base * part.solid, part.friction, part.drive}, Dynamics::kBase});
  }
  for (const Vehicle::Part& part : flippers_) {
    parts_.push_back({{hinge * part.solid, part.friction, part.drive}, Dynamics::kFlippers});
  }
  const Vec3 low = vehicle_.outline.pose.origin - vehicle_.outline.half_m;
  const Vec3 high = vehicle_.outline.pose.origin + vehicle_.outline.half_m;
  const double sweep_m = flippers_.empty() ? 0 : flipper_length_m_;
  envelope_ = base * Solid::Box(low - Vec3{sweep_m, 0, sweep_m}, high + Vec3{0, 0, sweep_m});
}

void Scene::WakeProps() {
  const auto is_approached = [&](const LooseProp& prop) {
    return MayTouch(prop.fixture.solid, envelope_, kWakingMarginM) ||
           std::ranges::any_of(awake_, [&](const LooseProp& other) {
             return MayTouch(prop.fixture.solid, other.fixture.solid, kWakingMarginM);
           });
  };
  for (auto prop = std::ranges::find_if(asleep_, is_approached); prop != asleep_.end();
       prop = std::ranges::find_if(asleep_, is_approached)) {
    dynamics_.AddLoose({prop->fixture.solid, props_[prop->index].mass_kg});
    awake_.push_back(std::move(*prop));
    asleep_.erase(prop);
  }
}

void Scene::FollowProps() {
  constexpr double kSleepAfterS = 0.2;
  if (awake_.empty()) return;
  bool is_left_alone = dynamics_.AreLooseStill();
  for (int i = 0; i < std::ssize(awake_); ++i) {
    Solid& solid = awake_[i].fixture.solid;
    solid.pose = dynamics_.LoosePose(i);
    props_[awake_[i].index] = MovedProp(arena_.props[awake_[i].index], solid);
    is_left_alone = is_left_alone && !MayTouch(solid, envelope_, 2 * kWakingMarginM);
  }
  props_still_s_ = is_left_alone ? props_still_s_ + Dynamics::kStepS : 0;
  if (props_still_s_ < kSleepAfterS) return;
  std::ranges::move(awake_, std::back_inserter(asleep_));
  awake_.clear();
  dynamics_.RemoveAllLoose();
}

const std::vector<Fixture>& Scene::Around(const Solid& solid, Neighbourhood& near) const {
  constexpr double kSlackM = 0.1;
  const Vec2 place = solid.pose.origin.xy();
  if (!near.centre || Distance(place, *near.centre) > kSlackM) {
    near = {place, scenery_.Near(place, Length3(solid.half_m) + kSlackM + kContactMarginM)};
  }
  return near.fixtures;
}

void Scene::CollideVehicle(const Fixture& fixture, int body) {
  if (!MayTouch(fixture.solid, envelope_, kContactMarginM)) return;
  for (const PlacedPart& part : parts_) Collide(part, fixture, body);
}

void Scene::Collide(const PlacedPart& mover, const Fixture& fixture, int body) {
  constexpr double kProbeM = 0.003;
  constexpr double kUnderFloorM = 0.05;  // What is deeper lies in a pit, against its side.
  const Vehicle::Part& part = mover.part;
  if (!MayTouch(part.solid, fixture.solid, kContactMarginM)) return;
  for (const ContactPoint& point :
       dynamics_.mujoco().Collide(part.solid, fixture.solid, kContactMarginM)) {
    if (fixture.kind == Fixture::Kind::floor &&
        (point.gap_m < -kUnderFloorM ||
         !scenery_.HasFloorAt((point.position + kProbeM * point.normal).xy()))) {
      continue;
    }
    const bool is_smooth = fixture.kind == Fixture::Kind::obstacle;
    const double friction =
        is_smooth ? part.friction : vehicle_.FrictionOnGround(part, point.normal, envelope_.pose);
    contacts_.push_back({mover.body, body, point, friction, part.drive});
    touched_.push_back(&fixture);
  }
}

}  // namespace kelpie::rigid
