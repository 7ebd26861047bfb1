#pragma once

#include <string>

#include "behaviors/drive/authority.hpp"
#include "behaviors/drive/internal/standstill_watch.hpp"
#include "behaviors/drive/safety_gate.hpp"
#include "behaviors/terrain/flipper_control.hpp"
#include "buffers/modules/module.hpp"
#include "mapping/pose/stance_tracker.hpp"
#include "mapping/terrain/level_scan.hpp"
#include "schemas/messages/equipment.hpp"
#include "schemas/messages/health.hpp"

namespace kelpie {

struct DriveOptions {
  AuthorityOptions authority;
  GateOptions gate;
  double blind_speed_share = 0.3;

  void Declare(Options options);
};

// The lowest level, and the only one that commands the base. It takes the operator's orders itself
// and waits for no other level, so a stop takes effect in its next cycle whatever has stalled.
class DriveLevel : public Module {
 public:
  static constexpr double kPeriodS = 0.02;

  DriveLevel(Ports& ports, const DriveOptions& options, const Body& body, std::string robot_name);

  void Cycle(double now_s) override;
  void Finish(double now_s) override;

 private:
  void FeedGate(const Odometry* odometry);
  void WatchFlippers(double now_s);
  float FlipperRate(Twist wanted, const Joystick* stick, double now_s);
  void AnnounceFault(double now_s, const Odometry* odometry, const Status& status);
  void UpdateAuthority(double now_s);
  void DriveByHand(const Joystick& stick, double now_s, Status& status) const;
  std::optional<Fence> LatestFence();
  // Returns the motion that was proposed.
  Twist DriveByItself(double now_s, Status& status);
  void PointHead(const Joystick* stick, double now_s);
  std::string FaultNote(double now_s);

  DriveOptions options_;
  Body body_;
  std::string robot_name_;
  Authority authority_;
  SafetyGate gate_;
  FlipperControl flipper_control_;
  FlipperWatch flipper_watch_;
  FlipperGoal flipper_goal_ = FlipperGoal::stowed;
  float flipper_rate_ = 0;
  std::string_view flipper_fault_;
  const Buffer* flipper_buffer_ = nullptr;
  StandstillWatch standstill_;
  std::uint64_t mission_serial_written_ = 0;

  Queue<OperatorCommand> orders_;
  Queue<Joystick> joystick_;
  Queue<Odometry> base_;
  Reader<Presence> presence_;
  Reader<MissionStatus> mission_status_;
  Reader<DriveCommand> drive_command_;
  Reader<Odometry> odometry_;
  Reader<LaserScan> scan_;
  Reader<LaserScan> inclined_scan_;
  StanceTracker stances_;
  Reader<Attitude> attitude_;
  Reader<SweepStatus> sweep_;
  Reader<Obstacles> obstacles_;
  Reader<Decision> decision_;
  Reader<Footing> footing_;
  Reader<Pose> pose_;
  Reader<Annotations> annotations_;
  Reader<FlipperState> flippers_;
  Reader<HeadState> head_;
  Reader<HeadCommand> gaze_;
  Reader<Health> health_;
  Reader<Equipment> equipment_;
  Writer<BaseCommand> base_command_;
  Writer<HeadCommand> head_command_;
  Writer<MissionCommand> mission_command_;
  Writer<Answers> answers_;
  Writer<Status> status_;
};

}  // namespace kelpie
