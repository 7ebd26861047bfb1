#pragma once

#include "schemas/messages/devices.hpp"
#include "sensors/drivers/common/steady_odometry.hpp"
#include "sensors/drivers/line/line_device.hpp"
#include "sensors/drivers/pioneer/p2os_codec.hpp"

namespace kelpie {

// Drives a Pioneer base. Only speeds feed its watchdog, never a bare pulse, so the base cannot run
// on when the control loop has stopped. The motors stay off until the first command to move.
// Once they have been stopped at the base, only a new BaseCommand::releases enables them.
class PioneerProtocol {
 public:
  using Reading = Odometry;
  using Command = BaseCommand;

  struct Spec {
    double count_mm = 0;
    double track_m = 0;
    double acceleration_mps2 = 1;
    double battery_empty_v = 11;
    double battery_full_v = 12.7;

    void Declare(Options options);
  };

  static LineHabits Habits();

  explicit PioneerProtocol(const Spec& spec) : spec_(spec) {}

  void Start(Line& line, double now_s);
  std::optional<Odometry> Step(Line& line, double now_s);
  void Stop(Line& line);

  void Apply(const BaseCommand& command);
  void Halt(Line* line);

 private:
  enum class Phase { sync0, sync1, sync2, closing, open };

  void Enter(Phase phase, Line& line, double now_s);
  void Negotiate(Line& line, std::string_view payload, double now_s);
  void Recognise(Line& line, std::string_view names);
  void Drive(Line& line, double now_s);
  void SendSpeeds(Line& line, Twist twist);
  Odometry Measure(Line& line, const p2os::Sip& sip, double stamp_s);
  BaseStop WatchMotors(Line& line, const p2os::Sip& sip, double stamp_s);

  Spec spec_;
  Phase phase_ = Phase::sync0;
  double due_s_ = 0;
  double count_m_ = 0;
  double track_m_ = 0;

  std::optional<Twist> wanted_;  // Nothing without a fresh command.
  Twist sent_;

  // Of this connection.
  bool is_heard_ = false;
  std::optional<double> enabled_s_;
  bool were_on_ = false;
  bool is_released_ = false;  // And the motors are yet to come on.

  // These outlast a connection.
  bool may_enable_ = false;
  std::optional<double> stopped_s_;  // When a stop at the base began that nobody has released.
  bool by_button_ = false;
  std::uint32_t releases_ = 0;

  std::optional<p2os::Sip> last_;
  double last_s_ = 0;
  Vec2 position_;
  SteadyOdometry odometry_;
  double battery_v_ = 0;
};

using Pioneer = LineActuator<PioneerProtocol>;

}  // namespace kelpie
