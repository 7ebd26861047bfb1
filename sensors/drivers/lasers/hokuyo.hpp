#pragma once

#include "sensors/drivers/common/device_clock.hpp"
#include "sensors/drivers/lasers/laser_options.hpp"
#include "sensors/drivers/lasers/scip.hpp"
#include "sensors/drivers/line/line_device.hpp"

namespace kelpie {

// Brings a Hokuyo laser from whatever state it is in to a stream of scans.
class HokuyoProtocol {
 public:
  using Reading = LaserScan;
  using Spec = LaserOptions;

  static LineHabits Habits();

  explicit HokuyoProtocol(Spec spec) : spec_(std::move(spec)) {}

  void Start(Line& line, double now_s);
  std::optional<LaserScan> Step(Line& line, double now_s);
  void Stop(Line& line) { line.Send("QT\n"); }

 private:
  void Ask(Line& line, std::string request, double now_s);
  void AskAfterPause(std::string request, double until_s);
  void Negotiate(Line& line, const scip::Reply& reply, double now_s);
  void AskForStream(Line& line, double now_s);
  std::optional<LaserScan> Follow(Line& line, const scip::Reply& reply, double began_s);

  Spec spec_;
  DeviceClock clock_{scip::kClockWrapS};
  scip::Geometry geometry_;
  std::string request_;  // The one that awaits its reply, or the end of a pause.
  bool is_pausing_ = false;
  double ask_s_ = 0;  // When it is sent, or sent again.
  int wanted_baud_ = 0;
  std::optional<double> reply_began_s_;
  std::optional<std::uint32_t> time_ms_;
};

using Hokuyo = LineSensor<HokuyoProtocol>;

}  // namespace kelpie
