#pragma once

#include "behaviors/gaze/gaze_planner.hpp"
#include "buffers/modules/module.hpp"
#include "mapping/pose/stance_tracker.hpp"
#include "schemas/geometry/body.hpp"

namespace kelpie {

// Proposes where the head should look. The drive level passes that on while autonomy is on.
class GazeModule : public Module {
 public:
  static constexpr double kPeriodS = 0.1;

  GazeModule(Ports& ports, const GazeOptions& options, const Body& body);
  void Cycle(double now_s) override;

 private:
  std::optional<Vec3> Inspected(const Victims& victims);

  GazePlanner planner_;
  Body body_;
  StanceTracker stances_;
  Reader<Footing> footing_;
  Reader<BlindSpots> blind_spots_;
  Reader<BehaviorCommand> path_;
  Reader<HeadState> head_;
  Reader<Pose> pose_;
  Reader<Grid> map_;
  Reader<Victims> victims_;
  Reader<Outlook> outlook_;
  Reader<MissionStatus> mission_;
  Reader<RouteCommand> route_;
  Reader<RouteStatus> route_status_;
  Reader<Decision> decision_;
  Writer<HeadCommand> gaze_;
};

}  // namespace kelpie
