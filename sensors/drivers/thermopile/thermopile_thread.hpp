#pragma once

#include "schemas/messages/hierarchy.hpp"
#include "sensors/drivers/driver_thread.hpp"
#include "sensors/drivers/thermopile/tpa81.hpp"

namespace kelpie {

// Serves the thermopile, which is a camera and its head in one, and narrows its sweep while the
// robot stands before a possible victim.
class ThermopileThread : public DriverThread<Tpa81> {
 public:
  ThermopileThread(Ports& ports, const std::string& name, Tpa81 thermopile)
      : Reporting(ports, name, std::move(thermopile), topics::kThermalImage),
        mission_(ports.Read(topics::kMissionStatus)),
        route_(ports.Read(topics::kRouteStatus)),
        head_(ports.Write(topics::kHead)) {}

  void Cycle(double now_s) override {
    constexpr double kAlmostThereM = 0.5;
    const Sample<MissionStatus> mission = mission_.Latest();
    const Sample<RouteStatus> route = route_.Latest();
    const bool verifies = mission && route && mission->phase == Phase::inspecting &&
                          route->remaining_m < kAlmostThereM;
    device().SetTask(verifies ? Tpa81::Task::verify : Tpa81::Task::search);
    head_.Write(device().Head(now_s));
    Reporting::Cycle(now_s);
  }

 private:
  Reader<MissionStatus> mission_;
  Reader<RouteStatus> route_;
  Writer<HeadState> head_;
};

}  // namespace kelpie
