#pragma once

#include "sensors/drivers/common/device_clock.hpp"
#include "sensors/drivers/line/line_device.hpp"
#include "sensors/drivers/xsens/mt_codec.hpp"

namespace kelpie {

// Reads an Xsens motion tracker of any generation. Its settings are stored in its flash, so they
// are changed only where they give no orientation.
class XsensProtocol {
 public:
  using Reading = Attitude;

  struct Spec {
    Mount mount;
    HeadingFrom heading = HeadingFrom::rates;

    void Declare(Options options);
  };

  static LineHabits Habits();

  explicit XsensProtocol(const Spec& spec) : mount_(spec.mount), estimator_(spec.heading) {}

  void Start(Line& line, double now_s);
  std::optional<Attitude> Step(Line& line, double now_s);
  void Stop(Line& line);

 private:
  void Ask(Line& line, mt::Frame request, double now_s);
  void Negotiate(Line& line, const mt::Frame& reply, double now_s);
  void HandleError(Line& line, int code, double now_s);
  std::optional<mt::Frame> NextRequest(std::string_view answer);
  void ReadConfiguration(std::string_view configuration);
  void Repeat(Line& line, double now_s);
  std::optional<Attitude> Measure(Line& line, const mt::Frame& frame, double now_s);

  Mount mount_;
  AttitudeEstimator estimator_;
  DeviceClock clock_;
  std::optional<mt::Frame> request_;  // Nothing while it measures.
  int tries_ = 0;
  double ask_s_ = 0;
  std::optional<mt::Layout> layout_;
  double period_s_ = 0;  // Of an older unit.
};

using Xsens = LineSensor<XsensProtocol>;

}  // namespace kelpie
