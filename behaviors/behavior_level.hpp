#pragma once

#include "behaviors/drive/internal/command_history.hpp"
#include "behaviors/drive/surroundings.hpp"
#include "behaviors/selector/arbiter.hpp"
#include "buffers/modules/module.hpp"
#include "mapping/terrain/level_scan.hpp"
#include "schemas/messages/equipment.hpp"

namespace kelpie {

// Turns the route and the sensors into a proposed motion. It reads only newest values and lists
// them in each Decision, so that feeding it the same values again gives the same decisions.
class BehaviorLevel : public Module {
 public:
  static constexpr double kPeriodS = 0.05;

  BehaviorLevel(Ports& ports, const ArbiterOptions& options, const Body& body);

  void Cycle(double now_s) override;

 private:
  Situation Sense(double now_s);
  void Predict(Situation& situation);
  void LookAround(Situation& situation);

  const Ports& ports_;
  Body body_;
  double reaction_s_;
  double margin_m_;
  Arbiter arbiter_;
  CommandHistory commands_;
  Surroundings surroundings_;
  std::uint64_t scan_sequence_ = 0;
  std::uint64_t serial_ = 0;

  LevelScanReader scan_;
  Reader<Footing> footing_;
  Reader<Odometry> odometry_;
  Reader<Attitude> attitude_;
  Reader<Pose> pose_;
  Reader<Victims> victims_;
  Reader<BehaviorCommand> route_;
  Reader<Status> drive_;
  Reader<Presence> presence_;
  Reader<Equipment> equipment_;
  Reader<Obstacles> obstacles_;
  Reader<HeadState> head_;
  Reader<Annotations> annotations_;
  std::map<std::string_view, ExtraInput::Read> extra_inputs_;
  Writer<DriveCommand> drive_command_;
  Writer<Decision> decision_;
};

}  // namespace kelpie
