#pragma once

#include "schemas/messages/hierarchy.hpp"
#include "schemas/messages/operator.hpp"
#include "sensors/drivers/driver_thread.hpp"
#include "sensors/drivers/thermopile/tpa81.hpp"

namespace kelpie {

// Serves the thermopile, which is a camera and its head in one, and narrows its sweep while the
// robot stands before a possible victim. During a stop the servo stands still.
class ThermopileThread : public DriverThread<Tpa81> {
 public:
  ThermopileThread(Ports& ports, const std::string& name, Tpa81 thermopile)
      : Reporting(ports, name, std::move(thermopile), topics::kThermalImage),
        mission_(ports.Read(topics::kMissionStatus)),
        route_(ports.Read(topics::kRouteStatus)),
        drive_(ports.Read(topics::kStatus)),
        head_(ports.Write(topics::kHead)) {}

  void Cycle(double now_s) override {
    constexpr double kAlmostThereM = 0.5;
    constexpr double kFirstPictureS = 3;
    const Sample<MissionStatus> mission = mission_.Latest();
    const Sample<RouteStatus> route = route_.Latest();
    const bool verifies = mission && route && mission->phase == Phase::inspecting &&
                          route->remaining_m < kAlmostThereM;
    device().SetTask(verifies ? Tpa81::Task::verify : Tpa81::Task::search);
    const Sample<Status> drive = drive_.Latest();
    const bool is_stopped = drive && drive->mode == Mode::stopped;
    device().Hold(is_stopped);
    head_.Write(device().Head(now_s));
    Reporting::Cycle(now_s);
    if (is_stopped) excused_until_s_ = now_s + kFirstPictureS;
    if (now_s < excused_until_s_) set_fault("");
  }

 private:
  Reader<MissionStatus> mission_;
  Reader<RouteStatus> route_;
  Reader<Status> drive_;
  Writer<HeadState> head_;
  double excused_until_s_ = 0;  // Its silence is no fault.
};

}  // namespace kelpie
