#include "behaviors/drive_level.hpp"

#include <fmt/core.h>

#include "behaviors/drive/internal/project_scan.hpp"
#include "behaviors/operator_presence.hpp"

namespace kelpie {
namespace {

constexpr double kFlippersLifeS = 0.5;

}  // namespace

void DriveOptions::Declare(Options options) {
  authority.Declare(options);
  options.Number("blind_speed_share", blind_speed_share, {0, 1},
                 "Share of top speed left to the joystick while the laser is silent");
  gate.Declare(options.Section("gate"));
}

DriveLevel::DriveLevel(Ports& ports, const DriveOptions& options, const Body& body,
                       std::string robot_name)
    : options_(options),
      body_(body),
      robot_name_(std::move(robot_name)),
      authority_(options.authority),
      gate_(options.gate, body),
      flipper_control_(body),
      orders_(ports.ReadAll(topics::kOperatorCommand)),
      joystick_(ports.ReadAll(topics::kJoystick)),
      base_(ports.ReadAll(topics::kOdometry)),
      presence_(ports.Read(topics::kPresence)),
      mission_status_(ports.Read(topics::kMissionStatus)),
      drive_command_(ports.Read(topics::kDriveCommand)),
      odometry_(ports.Read(topics::kDeadReckoning)),
      scan_(ports.Read(topics::kScan)),
      inclined_scan_(ports.Read(topics::kInclinedScan)),
      stances_(ports),
      attitude_(ports.Read(topics::kAttitude)),
      sweep_(ports.Read(topics::kSweepStatus)),
      obstacles_(ports.Read(topics::kObstacles)),
      decision_(ports.Read(topics::kDecision)),
      footing_(ports.Read(topics::kFooting)),
      pose_(ports.Read(topics::kPose)),
      annotations_(ports.Read(topics::kAnnotations)),
      flippers_(ports.Read(topics::kFlippers)),
      head_(ports.Read(topics::kHead)),
      gaze_(ports.Read(topics::kGaze)),
      health_(ports.Read(topics::kHealth)),
      equipment_(ports.Read(topics::kEquipment)),
      base_command_(ports.Write(topics::kBaseCommand)),
      head_command_(ports.Write(topics::kHeadCommand)),
      mission_command_(ports.Write(topics::kMissionCommand)),
      answers_(ports.Write(topics::kOperatorAnswers)),
      status_(ports.Write(topics::kStatus)) {
  for (const Cursor& cursor : ports.cursors()) {
    if (cursor.buffer->name() == topics::kFlippers.name) flipper_buffer_ = cursor.buffer;
  }
}

void DriveLevel::Cycle(double now_s) {
  const Sample<Odometry> odometry = odometry_.Latest();
  FeedGate(odometry.value.get());
  WatchFlippers(now_s);
  if (const Sample<Equipment> equipment = equipment_.IfNew()) {
    if (!equipment->has_laser) authority_.RuleOutAutonomy("this robot has no laser");
    if (!equipment->has_base) authority_.RuleOutAutonomy("this robot has no base");
  }
  for (const auto& reading : base_.Drain()) authority_.Add(reading->stop, reading.stamp_s);
  bool answered = false;
  for (const auto& order : orders_.Drain()) answered = authority_.Obey(*order) || answered;
  UpdateAuthority(now_s);

  Status status{.mode = authority_.mode(),
                .reason = authority_.reason(),
                .robot_name = robot_name_,
                .length_m = static_cast<float>(body_.length_m),
                .width_m = static_cast<float>(body_.width_m),
                .max_twist = {body_.max_speed_mps, body_.max_turn_radps}};
  if (odometry) {
    status.speed_mps = odometry->twist.speed_mps;
    status.turn_radps = odometry->twist.turn_radps;
  }
  const Joystick* stick = authority_.HeldStick(now_s);
  if (status.mode == Mode::teleop && stick != nullptr) DriveByHand(*stick, now_s, status);
  const Twist wanted =
      status.mode == Mode::autonomous ? DriveByItself(now_s, status) : status.commanded;
  gate_.NoteCommand(status.commanded, now_s);
  AnnounceFault(now_s, odometry.value.get(), status);
  status.reason += FaultNote(now_s);

  flipper_rate_ = FlipperRate(wanted, stick, now_s);
  base_command_.Write({.twist = status.commanded,
                       .flipper_rate = flipper_rate_,
                       .releases = authority_.releases()});
  PointHead(stick, now_s);
  status_.Write(std::move(status));
  // Last, so that whoever sees the answer also sees its effect.
  if (answered) answers_.Write(authority_.answers());
}

void DriveLevel::Finish(double /*now_s*/) { base_command_.Write(BaseCommand{}); }

// The scan is the raw one. It is projected by the gyro alone, so no map can take an echo from it.
void DriveLevel::FeedGate(const Odometry* odometry) {
  gate_.Add(footing_.Latest().value);
  gate_.Add(obstacles_.Latest().value);
  if (odometry != nullptr) gate_.Add(*odometry);
  if (const Sample<Attitude> attitude = attitude_.IfNew()) gate_.Add(*attitude);
  if (const Sample<LaserScan> inclined = inclined_scan_.IfNew()) gate_.AddInclined(*inclined);
  stances_.Update();
  const Sample<LaserScan> scan = scan_.IfNew();
  const Sample<SweepStatus> sweep = sweep_.Latest();
  if (!scan || (sweep && sweep->sweeping)) return;
  if (const std::optional<LaserScan> projected = ProjectScan(*scan, stances_))
    gate_.Add(*projected);
}

void DriveLevel::WatchFlippers(double now_s) {
  const Sample<FlipperState> state = flippers_.Latest();
  if (!state && flipper_buffer_->writer().empty()) return;
  const FlipperBounds bounds =
      flipper_watch_.Update(now_s, state.IfFresh(now_s, kFlippersLifeS), flipper_rate_);
  flipper_fault_ = bounds.fault;
  gate_.SetFlippers(bounds);
}

float DriveLevel::FlipperRate(Twist wanted, const Joystick* stick, double now_s) {
  const Sample<FlipperState> state = flippers_.Latest();
  if (state) flipper_goal_ = gate_.PlaceFlippers(wanted, flipper_goal_, now_s);
  if (flipper_watch_.is_recovering() && authority_.mode() == Mode::autonomous) return 1;
  return flipper_control_.Rate(authority_.mode(), stick, state.IfFresh(now_s, kFlippersLifeS),
                               flipper_goal_);
}

void DriveLevel::AnnounceFault(double now_s, const Odometry* odometry, const Status& status) {
  const Sample<Decision> decision = decision_.Latest();
  const bool awaits_operator =
      authority_.awaits_link() || (decision && decision->waiting_victim_id != 0);
  const bool is_overdue =
      standstill_.IsOverdue(now_s, odometry != nullptr ? odometry->pose.position() : Vec2{},
                            status.mode == Mode::autonomous && !awaits_operator);
  if (gate_.HasTippedOver()) return set_fault(std::string(SafetyGate::kTippedOver));
  set_fault(is_overdue ? fmt::format("the robot has got nowhere for over {:g} s",
                                     StandstillWatch::kLongestS)
                       : std::string(flipper_fault_));
}

void DriveLevel::UpdateAuthority(double now_s) {
  for (const auto& joystick : joystick_.Drain()) authority_.Add(*joystick, joystick.stamp_s);
  authority_.Update(now_s, IsOperatorPresent(presence_.Latest(), now_s),
                    mission_status_.Latest().value.get());
  const MissionCommand& command = authority_.mission_command();
  if (std::exchange(mission_serial_written_, command.serial) != command.serial) {
    mission_command_.Write(command);
  }
}

// The operator may have to push a door or free the robot, so the gate does not overrule the stick.
void DriveLevel::DriveByHand(const Joystick& stick, double now_s, Status& status) const {
  status.commanded = body_.Limit(stick.twist);
  if (const std::optional<std::string> blindness = gate_.Blindness(now_s)) {
    Body crawling = body_;
    crawling.max_speed_mps *= options_.blind_speed_share;
    crawling.max_turn_radps *= options_.blind_speed_share;
    status.commanded = crawling.Limit(stick.twist);
    status.reason += ", slowly: " + *blindness;
  }
}

std::optional<Fence> DriveLevel::LatestFence() {
  const Sample<Annotations> annotations = annotations_.Latest();
  if (!annotations || annotations->keep_out_zones.empty()) return std::nullopt;
  const Sample<Pose> pose = pose_.Latest();
  return Fence(annotations->keep_out_zones,
               pose ? StampedPose{pose->stamp_s, InMap(*pose)} : StampedPose{.stamp_s = -INFINITY});
}

Twist DriveLevel::DriveByItself(double now_s, Status& status) {
  constexpr double kProposalLifeS = 0.25;  // Five cycles of the behaviour level.
  const Sample<DriveCommand> proposal = drive_command_.Latest();
  if (authority_.awaits_link()) {
    status.reason = "the link is lost; waiting for the operator";
  } else if (proposal.AgeS(now_s) > kProposalLifeS) {
    status.reason = "the behaviour level is silent";
  } else {
    gate_.SetFence(LatestFence());
    const SafetyGate::Verdict verdict = gate_.Filter(proposal->twist, now_s);
    status.commanded = verdict.twist;
    status.gate_closed = !verdict.objection.empty() && !verdict.awaits_view;
    status.echo = {proposal->serial, status.gate_closed ? Progress::error : Progress::done};
    status.behavior = proposal->behavior;
    if (!proposal->reason.empty()) status.reason = proposal->reason;
    if (!verdict.objection.empty()) status.reason = "held by the safety gate: " + verdict.objection;
    return proposal->twist;
  }
  return {};
}

void DriveLevel::PointHead(const Joystick* stick, double now_s) {
  constexpr double kLeadS = 0.15;  // Far enough ahead of the head that it turns evenly.
  constexpr double kGazeLifeS = 1;
  const Sample<HeadState> head = head_.Latest();
  const Sample<HeadCommand> gaze = gaze_.Latest();
  if (head && stick != nullptr && (stick->pan_rate != 0 || stick->tilt_rate != 0)) {
    const double lead_rad = kLeadS * head->rate_radps;
    head_command_.Write({.pan_rad = head->pan_rad + lead_rad * stick->pan_rate,
                         .tilt_rad = head->tilt_rad + lead_rad * stick->tilt_rate});
  } else if (authority_.mode() == Mode::autonomous && gaze.AgeS(now_s) <= kGazeLifeS) {
    head_command_.Write(gaze.value);
  }
}

std::string DriveLevel::FaultNote(double now_s) {
  constexpr double kHealthLifeS = 3;
  const bool is_unsaid = authority_.link_is_lost() && !authority_.awaits_link();
  std::string note = is_unsaid && authority_.mode() == Mode::autonomous ? "; the link is lost" : "";
  if (const Sample<Health> health = health_.Latest()) {
    if (health.AgeS(now_s) > kHealthLifeS) return note + "; health: silent, so faults go unnamed";
    for (const ModuleHealth& module : health->modules) {
      if (!module.fault.empty()) note += fmt::format("; {}: {}", module.name, module.fault);
    }
  }
  return note;
}

}  // namespace kelpie
