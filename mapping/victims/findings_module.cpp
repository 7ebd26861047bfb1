#include "mapping/victims/findings_module.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include <fmt/core.h>

namespace kelpie {
namespace {

// Filling a zone into a cost map takes time by its extent, and loses accuracy by it.
constexpr double kWidestZoneM = 1000;

bool IsTooWide(std::span<const Vec2> corners) {
  const auto [left, right] = std::ranges::minmax(corners, {}, &Vec2::x);
  const auto [bottom, top] = std::ranges::minmax(corners, {}, &Vec2::y);
  return std::max(right.x - left.x, top.y - bottom.y) > kWidestZoneM;
}

// Someone whom the laser sees walk is no sign of life in the wall behind them.
MotionCues WithoutWalkers(MotionCues cues, const Camera& camera, const Obstacles& obstacles) {
  constexpr double kSweptM = 0.7;  // Their half width, and their way between two pictures.
  for (const MovingPerson& person : obstacles.people) {
    const std::optional<Vec2> pixel = camera.Project(AtHeight(person.position, camera.height_m()));
    if (!pixel) continue;
    const double swept_px = kSweptM / Distance(person.position, camera.eye()) * camera.focal_px();
    std::erase_if(cues.regions, [&](const MovingRegion& region) {
      return pixel->x + swept_px > region.left && pixel->x - swept_px < region.left + region.width;
    });
  }
  return cues;
}

}  // namespace

FindingsModule::FindingsModule(Ports& ports, const VictimOptions& options)
    : model_(options),
      views_(ports),
      heat_(ports.ReadAll(topics::kHeatCues)),
      motion_(ports.ReadAll(topics::kMotionCues)),
      co2_(ports.ReadAll(topics::kCo2Cue)),
      code_cues_(ports.ReadAll(topics::kCodeCues)),
      thermal_images_(ports.Read(topics::kThermalImage)),
      color_images_(ports.Read(topics::kColorImage)),
      status_(ports.Read(topics::kStatus)),
      fixes_(ports.Read(topics::kPoseFix)),
      obstacles_(ports.Read(topics::kObstacles)),
      commands_(ports.ReadAll(topics::kAnnotationCommand)),
      corrections_(ports.Read(topics::kCorrections)),
      victims_(ports, topics::kVictims),
      pictures_(ports, topics::kVictimPictures),
      co2_spots_(ports, topics::kCo2Spots),
      codes_(ports, topics::kCodes),
      annotations_(ports, topics::kAnnotations),
      annotation_answers_(ports.Write(topics::kAnnotationAnswers)) {}

void FindingsModule::Cycle(double now_s) {
  constexpr double kRestateS = 1;
  views_.Update();
  const Sample<Corrections> corrections = corrections_.IfNew();
  if (corrections) {
    model_.Correct(*corrections);
    breath_.Correct(*corrections);
    code_map_.Correct(*corrections);
    notebook_.Correct(*corrections);
  }
  const bool is_first = !std::exchange(started_, true);
  if (is_first) Resume();
  const bool all_changed = is_first || corrections;

  const Sample<Status> status = status_.Latest();
  const bool autonomous = status && status->mode == Mode::autonomous;
  model_.SetAutonomous(autonomous);
  if (const Sample<PoseFix> fix = fixes_.IfNew(); fix && slip_.Add(*fix)) model_.NoteSlip();
  const bool saw_signs = TakeSigns();
  const bool answered = TakeCommands(now_s);
  TakePictures();

  if (now_s - restated_s_ >= kRestateS) {
    Restate(now_s);
  } else if (all_changed || saw_signs || answered) {
    victims_.writer.Write(model_.Report());
  }
  if (TakeCodes(autonomous) || all_changed) codes_.writer.Write(code_map_.Report());
  if (all_changed || answered) annotations_.writer.Write(notebook_.annotations());
  if (answered) annotation_answers_.Write(answers_);
}

void FindingsModule::Finish(double now_s) {
  if (started_) Restate(now_s);
}

void FindingsModule::Resume() {
  const auto restore = [](auto& keeper, auto& finding) {
    if (const auto earlier = finding.earlier.Latest()) keeper.Restore(*earlier);
  };
  restore(model_, victims_);
  restore(album_, pictures_);
  restore(breath_, co2_spots_);
  restore(code_map_, codes_);
  restore(notebook_, annotations_);
}

std::optional<View> FindingsModule::ThermalViewOf(const HeatCues& cues) const {
  std::optional<View> view = views_.At(cues.stamp_s - thermal_latency_.latency_s(),
                                       {cues.width, cues.height, cues.horizontal_fov_rad});
  if (!view) return std::nullopt;
  view->stamp_s = cues.stamp_s;
  view->bearing_error_rad =
      Length({kCameraMountErrorRad, view->pan_radps * thermal_latency_.ErrorS()});
  return view;
}

bool FindingsModule::TakeSigns() {
  bool saw_signs = false;
  for (const auto& cues : heat_.Drain(views_.poses())) {
    thermal_latency_.Add(*cues, views_);
    if (const std::optional<View> view = ThermalViewOf(*cues)) model_.Add(*view, *cues);
    saw_signs = saw_signs || !cues->regions.empty();
  }
  const Sample<Obstacles> obstacles = obstacles_.Latest();
  for (const auto& cues : motion_.Drain(views_.poses())) {
    if (const std::optional<View> view = ViewOf(*cues)) {
      model_.Add(*view, obstacles ? WithoutWalkers(*cues, view->camera, *obstacles) : *cues);
    }
    saw_signs = saw_signs || !cues->regions.empty();
  }
  for (const MovingPerson& person : obstacles ? obstacles->people : std::vector<MovingPerson>{}) {
    model_.NoteWalker(person.position);
  }
  for (const auto& cue : co2_.Drain(views_.poses())) {
    if (const auto place = views_.PlaceAt(cue->stamp_s)) breath_.Add(*cue, *place);
  }
  return saw_signs;
}

bool FindingsModule::TakeCodes(bool autonomous) {
  bool changed = false;
  for (const auto& cues : code_cues_.Drain(views_.poses())) {
    const std::optional<View> view = ViewOf(*cues);
    if (view && code_map_.Add(*view, *cues, autonomous)) changed = true;
  }
  return changed;
}

bool FindingsModule::TakeCommands(double now_s) {
  bool answered = false;
  for (const auto& command : commands_.Drain()) {
    if (FindAnswer(answers_, command->serial) != nullptr) continue;
    const std::string refusal = Execute(*command, now_s);
    AddAnswer(answers_, {.serial = command->serial,
                         .progress = refusal.empty() ? Progress::done : Progress::error,
                         .reason = refusal});
    answered = true;
  }
  return answered;
}

void FindingsModule::TakePictures() {
  constexpr double kStillInSightS = 0.3;
  const auto offer = [&](const auto& image) {
    const Victims in_sight = model_.Report(image->stamp_s - kStillInSightS);
    if (in_sight.victims.empty()) return;
    if (const std::optional<View> view = ViewOf(*image)) album_.Offer(*view, *image, in_sight);
  };
  std::ranges::for_each(thermal_images_.Drain(views_.poses()), offer);
  std::ranges::for_each(color_images_.Drain(views_.poses()), offer);
}

// What is large or changes slowly is only brought up to date here.
void FindingsModule::Restate(double now_s) {
  restated_s_ = now_s;
  if (views_.map() && breath_.Attribute(model_, *views_.map(), now_s)) {
    co2_spots_.writer.Write(breath_.spots());
  }
  Victims victims = model_.Report();
  if (album_.Keep(victims)) pictures_.writer.Write(album_.Report());
  victims_.writer.Write(std::move(victims));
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
      if (IsTooWide(command.points)) {
        return fmt::format("a keep-out zone may span at most {} m", kWidestZoneM);
      }
      notebook_.AddKeepOut(command.points, now_s);
      return "";
    case AnnotationKind::remove_keep_out:
      return unless(notebook_.RemoveKeepOut(command.id), "keep-out zone");
  }
  return "the command is unknown";
}

}  // namespace kelpie
