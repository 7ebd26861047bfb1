#include "mapping/victims/findings_module.hpp"

#include <utility>

#include <fmt/core.h>

namespace kelpie {

FindingsModule::FindingsModule(Ports& ports, const VictimOptions& options)
    : model_(options),
      views_(ports),
      heat_(ports.ReadAll(topics::kHeatCues)),
      commands_(ports.ReadAll(topics::kAnnotationCommand)),
      corrections_(ports.Read(topics::kCorrections)),
      earlier_victims_(ports.Read(topics::kVictims)),
      earlier_annotations_(ports.Read(topics::kAnnotations)),
      victims_(ports.Write(topics::kVictims)),
      annotations_(ports.Write(topics::kAnnotations)),
      annotation_answers_(ports.Write(topics::kAnnotationAnswers)) {}

void FindingsModule::Cycle(double now_s) {
  constexpr double kRestateS = 1;
  views_.Update();
  const Sample<Corrections> corrections = corrections_.IfNew();
  if (corrections) {
    model_.Correct(*corrections);
    notebook_.Correct(*corrections);
  }
  const bool is_first = !std::exchange(started_, true);
  if (is_first) Resume();

  bool saw_warmth = false;
  for (const auto& cues : heat_.Drain()) {
    const auto view =
        views_.At(cues->stamp_s, {cues->width, cues->height, cues->horizontal_fov_rad});
    if (view) model_.Add(*view, *cues);
    saw_warmth = saw_warmth || !cues->regions.empty();
  }

  bool answered = false;
  for (const auto& command : commands_.Drain()) {
    if (FindAnswer(answers_, command->serial) != nullptr) continue;
    const std::string refusal = Execute(*command, now_s);
    AddAnswer(answers_, {.serial = command->serial,
                         .progress = refusal.empty() ? Progress::done : Progress::error,
                         .reason = refusal});
    answered = true;
  }

  const bool marks_changed = is_first || answered || corrections;
  if (marks_changed || saw_warmth || now_s - victims_written_s_ >= kRestateS) {
    victims_.Write(model_.Report());
    victims_written_s_ = now_s;
  }
  if (marks_changed) annotations_.Write(notebook_.annotations());
  if (answered) annotation_answers_.Write(answers_);
}

void FindingsModule::Resume() {
  if (const Sample<Victims> victims = earlier_victims_.Latest()) model_.Restore(*victims);
  if (const Sample<Annotations> marks = earlier_annotations_.Latest()) notebook_.Restore(*marks);
}

std::string FindingsModule::Execute(const AnnotationCommand& command, double now_s) {
  const auto unless = [&](bool found, const char* thing) {
    return found ? "" : fmt::format("there is no {} {}", thing, command.id);
  };
  switch (command.kind) {
    case AnnotationKind::confirm_victim:
      return unless(model_.Review(command.id, VictimState::confirmed, now_s), "victim");
    case AnnotationKind::reject_victim:
      return unless(model_.Review(command.id, VictimState::rejected, now_s), "victim");
    case AnnotationKind::mark_victim:
      if (command.points.size() != 1) return "a victim needs one point";
      model_.Mark(command.points[0], now_s);
      return "";
    case AnnotationKind::add_note:
      if (command.points.size() != 1) return "a note needs one point";
      notebook_.AddNote(command.points[0], command.text, now_s);
      return "";
    case AnnotationKind::remove_note:
      return unless(notebook_.RemoveNote(command.id), "note");
    case AnnotationKind::add_keep_out:
      if (command.points.size() < 3) return "a keep-out zone needs three points or more";
      notebook_.AddKeepOut(command.points, now_s);
      return "";
    case AnnotationKind::remove_keep_out:
      return unless(notebook_.RemoveKeepOut(command.id), "keep-out zone");
  }
  return "the command is unknown";
}

}  // namespace kelpie
