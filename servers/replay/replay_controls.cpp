#include "servers/replay/replay_controls.hpp"

#include <fmt/core.h>

#include "servers/replay/marks.hpp"

namespace kelpie {

ReplayControls::ReplayControls(Player& player, Dump& dump, double speed)
    : player_(player),
      ports_(player.store(), "replay"),
      commands_(ports_.ReadAll(topics::kReplayCommand)),
      answers_writer_(ports_.Write(topics::kReplayAnswers)),
      status_writer_(ports_.Write(topics::kReplayStatus)),
      status_{.name = dump.MissionName(),
              .start_s = dump.start_s(),
              .end_s = dump.end_s(),
              .position_s = player.position_s(),
              .speed = speed == 0 ? 1 : speed,
              .playing = speed != 0} {
  ports_.Write(topics::kReplayMarks).Write(FindMarks(dump));
  status_writer_.Write(status_);
}

void ReplayControls::Cycle(double elapsed_s) {
  constexpr double kStatusPeriodS = 0.1;
  constexpr double kLongestPlayS = 2;  // Over more, seeking is quicker and looks the same.
  bool answered = false;
  for (const auto& command : commands_.Drain()) {
    if (FindAnswer(answers_, command->serial) != nullptr) continue;
    const std::string refusal = Obey(*command);
    AddAnswer(answers_, {.serial = command->serial,
                         .progress = refusal.empty() ? Progress::done : Progress::error,
                         .reason = refusal});
    answered = true;
  }

  if (status_.playing && !answered) {
    const double span_s = status_.speed * elapsed_s;
    if (span_s <= kLongestPlayS) {
      player_.PlayTo(player_.position_s() + span_s);
    } else {
      player_.Seek(player_.position_s() + span_s);
    }
    status_.playing = player_.position_s() < status_.end_s;
  }

  status_age_s_ += elapsed_s;
  if (!answered && status_age_s_ < kStatusPeriodS) return;
  status_age_s_ = 0;
  status_.position_s = player_.position_s();
  status_writer_.Write(status_);
  if (answered) answers_writer_.Write(answers_);
}

std::string ReplayControls::Obey(const ReplayCommand& command) {
  switch (command.order) {
    case ReplayOrder::play:
      if (player_.position_s() >= status_.end_s) player_.Seek(status_.start_s);
      status_.playing = true;
      return "";
    case ReplayOrder::pause:
      status_.playing = false;
      return "";
    case ReplayOrder::step_forward:
      status_.playing = false;
      player_.StepForward();
      return "";
    case ReplayOrder::step_back:
      status_.playing = false;
      player_.StepBack();
      return "";
    case ReplayOrder::seek:
      if (std::isnan(command.value)) return "the time is no number";
      player_.Seek(command.value);
      return "";
    case ReplayOrder::set_speed:
      if (!(command.value >= kLeastSpeed && command.value <= kMostSpeed)) {
        return fmt::format("the speed must be from {} to {}", kLeastSpeed, kMostSpeed);
      }
      status_.speed = command.value;
      return "";
  }
  return "the command is unknown";
}

}  // namespace kelpie
