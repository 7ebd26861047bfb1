#pragma once

#include "buffers/modules/ports.hpp"
#include "schemas/messages/dumps.hpp"
#include "servers/replay/player.hpp"

namespace kelpie {

// Runs a player as `replay_command` says, and publishes how it stands. It knows no clock but the
// dump's: its caller says how much real time has passed.
class ReplayControls {
 public:
  static constexpr double kLeastSpeed = 0.01;
  static constexpr double kMostSpeed = 1000;

  // Begins to play from where the player stands, or paused where `speed` is zero.
  ReplayControls(Player& player, Dump& dump, double speed);

  void Cycle(double elapsed_s);

 private:
  // Returns why not, where the command is refused.
  std::string Obey(const ReplayCommand& command);

  Player& player_;
  Ports ports_;
  Queue<ReplayCommand> commands_;
  Writer<Answers> answers_writer_;
  Writer<ReplayStatus> status_writer_;
  Answers answers_;
  ReplayStatus status_;
  double status_age_s_ = 0;
};

}  // namespace kelpie
