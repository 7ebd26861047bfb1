#include "behaviors/behavior_level.hpp"

#include "behaviors/drive/failed_beams.hpp"
#include "behaviors/drive/internal/caution.hpp"
#include "behaviors/operator_presence.hpp"
#include "behaviors/terrain/internal/steps.hpp"

namespace kelpie {

BehaviorLevel::BehaviorLevel(Ports& ports, const ArbiterOptions& options, const Body& body)
    : ports_(ports),
      body_(body),
      reaction_s_(options.reaction_s),
      margin_m_(options.margin_m),
      arbiter_(options),
      surroundings_(body),
      scan_(ports),
      footing_(ports.Read(topics::kFooting)),
      odometry_(ports.Read(topics::kDeadReckoning)),
      attitude_(ports.Read(topics::kAttitude)),
      pose_(ports.Read(topics::kPose)),
      victims_(ports.Read(topics::kVictims)),
      route_(ports.Read(topics::kBehaviorCommand)),
      drive_(ports.Read(topics::kStatus)),
      presence_(ports.Read(topics::kPresence)),
      equipment_(ports.Read(topics::kEquipment)),
      obstacles_(ports.Read(topics::kObstacles)),
      head_(ports.Read(topics::kHead)),
      annotations_(ports.Read(topics::kAnnotations)),
      drive_command_(ports.Write(topics::kDriveCommand)),
      decision_(ports.Write(topics::kDecision)) {
  for (const ExtraInput& input : options.extra_inputs) {
    if (!extra_inputs_.contains(input.buffer)) extra_inputs_[input.buffer] = input.open(ports);
  }
}

void BehaviorLevel::Cycle(double now_s) {
  Decision decision = arbiter_.Decide(Sense(now_s));
  for (const Cursor& cursor : ports_.cursors()) {
    decision.inputs.push_back({.buffer = cursor.buffer->name(), .sequence = cursor.sequence});
  }
  drive_command_.Write({.serial = ++serial_,
                        .twist = decision.twist,
                        .behavior = decision.behavior,
                        .reason = decision.reason});
  decision_.Write(std::move(decision));
}

Situation BehaviorLevel::Sense(double now_s) {
  const Sample<Equipment> equipment = equipment_.Latest();
  Situation situation{.now_s = now_s,
                      .body = body_,
                      .scan = scan_.Latest(),
                      .odometry = odometry_.Latest(),
                      .attitude = attitude_.Latest(),
                      .pose = pose_.Latest(),
                      .victims = victims_.Latest(),
                      .route = route_.Latest(),
                      .drive = drive_.Latest(),
                      .footing = footing_.Latest(),
                      .has_gyro = equipment && equipment->has_gyro,
                      .operator_present = IsOperatorPresent(presence_.Latest(), now_s),
                      .reaction_s = reaction_s_,
                      .margin_m = margin_m_,
                      .head = head_.Latest()};
  for (const auto& [buffer, read] : extra_inputs_) situation.extra_inputs[buffer] = read();
  Predict(situation);
  LookAround(situation);
  return situation;
}

// The dead time is somewhere between none and the gate's reaction time.
void BehaviorLevel::Predict(Situation& situation) {
  if (situation.drive) commands_.Add(situation.drive.stamp_s, situation.drive->commanded);
  situation.approach = commands_.lately();
  if (!situation.odometry) return;
  const double dead_time_s = reaction_s_ / 2;
  const auto [lead, twist] =
      commands_.Predict(body_, situation.measured(), situation.odometry->stamp_s,
                        situation.now_s + dead_time_s, dead_time_s);
  situation.lead = lead;
  situation.predicted = twist;
}

void BehaviorLevel::LookAround(Situation& situation) {
  if (situation.odometry) surroundings_.Add(*situation.odometry);
  const bool is_new_scan =
      std::exchange(scan_sequence_, situation.scan.sequence) != situation.scan.sequence;
  if (is_new_scan && IsUsable(*situation.scan)) surroundings_.Add(*situation.scan);
  situation.obstacles = surroundings_.PointsFrom(situation.lead);
  situation.unseen = surroundings_.UnseenFrom(situation.lead);
  situation.retreat_m = surroundings_.RetreatM();
  const Sample<Obstacles> obstacles = obstacles_.Latest();
  if (!situation.odometry) return;
  if (situation.footing) {
    situation.ground = Underfoot(*situation.footing, situation.ExpectedPose(), body_);
    situation.obstacles = AllowForLean(std::move(situation.obstacles), body_, situation.ground);
    std::ranges::copy(situation.ground.barriers, std::back_inserter(situation.obstacles));
    situation.retreat_m = std::min(situation.retreat_m, situation.ground.retreat_m);
  }
  if (obstacles) {
    situation.nearby = Nearby(*obstacles, situation.ExpectedPose(), surroundings_.reach_m());
    std::ranges::copy(situation.nearby.points, std::back_inserter(situation.obstacles));
  }
  std::optional<Fence> fence;
  if (const Sample<Annotations> annotations = annotations_.Latest();
      annotations && situation.pose) {
    fence.emplace(annotations->keep_out_zones, StampedPose{.pose = InMap(*situation.pose)});
  }
  situation.is_boxed_in = IsBoxedIn(body_, situation.obstacles, situation.unseen, fence);
}

}  // namespace kelpie
