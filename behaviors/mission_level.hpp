#pragma once

#include "behaviors/mission/mission.hpp"
#include "buffers/modules/module.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

// The top level: turns the operator's task into goals for the route level. Where `mission_status`
// holds a value at its first cycle, as in a resumed mission, its clock carries on from there.
class MissionLevel : public Module {
 public:
  static constexpr double kPeriodS = 0.5;

  MissionLevel(Ports& ports, const MissionOptions& options, const DangerOptions& danger,
               const Body& body);

  void Cycle(double now_s) override;

 private:
  Mission mission_;
  bool started_ = false;

  Reader<MissionCommand> mission_command_;
  Reader<MissionStatus> earlier_status_;
  Reader<Grid> map_;
  Reader<Grid> coverage_;
  Reader<TerrainMap> terrain_;
  Reader<BlindSpots> blind_spots_;
  Reader<Pose> pose_;
  Reader<Corrections> corrections_;
  Reader<Victims> victims_;
  Reader<Annotations> annotations_;
  Reader<RouteStatus> route_status_;
  Reader<Odometry> odometry_;
  Reader<Obstacles> obstacles_;
  Reader<Decision> decision_;
  Writer<RouteCommand> route_command_;
  Writer<MissionStatus> mission_status_;
};

}  // namespace kelpie
