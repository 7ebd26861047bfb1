#include "behaviors/mission/mission.hpp"

#include <fmt/core.h>

#include "behaviors/mission/internal/end_reasons.hpp"

namespace kelpie {
namespace {

std::string PurposeOf(const Target& target) {
  switch (target.kind) {
    case Target::Kind::surface:
      return "searching an unseen wall";
    case Target::Kind::opening:
      return "exploring unmapped space";
    case Target::Kind::floor:
      return "visiting new floor";
    case Target::Kind::victim:
      return fmt::format("verifying possible victim {}", target.victim_id);
    case Target::Kind::rubble:
      return "searching behind rubble";
    case Target::Kind::blockage:
      return "checking whether a blocked way has cleared";
  }
  return "";
}

RouteCommand RouteFor(const Errand& errand) {
  constexpr double kStandReachM = 0.25;
  constexpr double kIntoUnknownM = 0.6;
  const Target& target = errand.target;
  // The laser must see what lies beyond an opening. Its edge may be right beside the robot.
  const bool is_opening = target.kind == Target::Kind::opening;
  const Vec2 subject = target.position - (is_opening ? kIntoUnknownM : 0) * target.normal;
  return {.motion = Motion::travel,
          .goal = errand.stand,
          .reach_m = kStandReachM,
          .has_subject = target.kind != Target::Kind::floor,
          .subject = {subject.x, subject.y, target.height_m},
          .purpose = PurposeOf(target),
          .subject_is_for_laser = !target.IsForCamera()};
}

}  // namespace

Mission::Mission(const MissionOptions& options, const DangerOptions& danger, const Body& body)
    : options_(options),
      danger_(danger),
      search_(options.search, danger),
      endurance_(options.endurance, danger, body),
      route_{.purpose = "no task"},
      status_{.reason = route_.purpose, .time_limit_s = 60 * options.endurance.minutes} {}

void Mission::Restore(const MissionStatus& earlier, double now_s) {
  status_.elapsed_s = earlier.elapsed_s;
  status_.end_reason = earlier.end_reason;
  status_.unsearched = earlier.unsearched;
  if (earlier.elapsed_s > 0) started_s_ = now_s - earlier.elapsed_s;
}

void Mission::Step(const MissionCommand& command, const MissionInputs& inputs) {
  if (command.serial != status_.echo.serial()) Begin(command, inputs);
  if (started_s_ && status_.phase != Phase::finished)
    status_.elapsed_s = inputs.now_s - *started_s_;
  switch (status_.phase) {
    case Phase::searching:
    case Phase::inspecting:
      GoOnSearching(inputs);
      break;
    case Phase::going_to_goal:
      GoOnToGoal(inputs);
      break;
    case Phase::returning_home:
      // A search that ran out of places is not over once somebody turns up.
      if (command.task == Task::search && search_.is_complete() && search_.HasNewLead(inputs)) {
        status_.end_reason.clear();
        status_.unsearched.clear();
        Order(Phase::searching, {.purpose = "choosing where to search"});
      } else {
        GoOnHome(inputs);
      }
      break;
    default:
      break;
  }
}

void Mission::Begin(const MissionCommand& command, const MissionInputs& inputs) {
  constexpr double kGoalReachM = 0.5;
  status_.echo = {command.serial, Progress::executing};
  search_.Interrupt();
  tries_to_get_home_ = 0;
  nearest_to_home_m_ = INFINITY;
  if (command.task != Task::pause && !started_s_) started_s_ = inputs.now_s;
  switch (command.task) {
    case Task::pause:
      status_.echo = {command.serial, Progress::done};
      if (status_.phase != Phase::finished) Order(Phase::idle, {.purpose = "no task"});
      break;
    case Task::search:
      if (!status_.end_reason.empty()) {
        // A new search has a new clock, and all is worth another try.
        started_s_ = inputs.now_s;
        search_ = Search(options_.search, danger_);
        status_.end_reason.clear();
        status_.unsearched.clear();
      }
      Order(Phase::searching, {.purpose = "choosing where to search"});
      break;
    case Task::go_to:
      goal_ = Anchor(inputs.corrections, inputs.now_s, command.goal);
      Order(Phase::going_to_goal, {.motion = Motion::travel,
                                   .goal = command.goal,
                                   .reach_m = kGoalReachM,
                                   .purpose = "going to the operator's goal",
                                   .through_unknown = true});
      break;
    case Task::home:
      HeadHome(inputs.now_s, Care::usual);
      break;
  }
}

void Mission::GoOnSearching(const MissionInputs& inputs) {
  if (const std::optional<std::string> reason = endurance_.MustReturn(inputs, status_.elapsed_s)) {
    EndSearch(inputs, *reason);
  } else if (options_.search.strategy == SearchOptions::Strategy::roam) {
    if (route_.motion != Motion::roam)
      Order(Phase::searching, {.motion = Motion::roam, .purpose = "roaming"});
  } else if (search_.Step(inputs, ProgressOf(route_.serial, inputs.route.echo)) &&
             search_.errand()) {
    const Errand& errand = *search_.errand();
    Order(errand.target.kind == Target::Kind::victim ? Phase::inspecting : Phase::searching,
          RouteFor(errand));
  } else if (search_.is_complete()) {
    EndOrWait(inputs);
  } else if (!search_.errand()) {
    Order(Phase::searching,
          {.purpose = search_.is_settling() ? "choosing where to search"
                                            : "waiting for a blocked way to clear"});
  }
}

// A laser's view is no search, so the robot does not say that it was one.
void Mission::EndOrWait(const MissionInputs& inputs) {
  constexpr double kLongestWaitS = 60;
  const std::optional<std::string> shortfall =
      inputs.SeesPeople() ? search_.WhyIncomplete(inputs) : std::nullopt;
  if (shortfall) {
    EndSearch(inputs, "the search is incomplete: " + *shortfall);
  } else if (inputs.coverage == nullptr) {
    EndSearch(inputs,
              "everything within reach has been mapped, but without thermal pictures nobody was "
              "looked for");
  } else if (inputs.SeesPeople()) {
    EndSearch(inputs, std::string(kAllSearched));
  } else if (inputs.coverage_age_s > kLongestWaitS) {
    EndSearch(inputs, "the thermal camera has stopped searching");
  } else {
    Order(Phase::searching, {.purpose = "waiting for the thermal camera"});
  }
}

void Mission::GoOnToGoal(const MissionInputs& inputs) {
  route_.goal = goal_.InMap(inputs.corrections);
  const Progress travel = ProgressOf(route_.serial, inputs.route.echo);
  if (travel == Progress::done) Finish(travel, "arrived at the operator's goal");
  if (travel == Progress::error) Finish(travel, "no route to the operator's goal");
}

// What blocks the way home may move, so the robot keeps trying: for a while in each place, and for
// as long as it sees people walk.
void Mission::GoOnHome(const MissionInputs& inputs) {
  constexpr double kRetryS = 2;
  constexpr int kMostTries = 45;  // 90 s without a route.
  constexpr double kProgressM = 2;
  constexpr double kSeenM = 3;
  const std::string search_note = status_.end_reason.empty() ? "" : "; " + status_.end_reason;
  const Progress travel = ProgressOf(route_.serial, inputs.route.echo);
  if (travel == Progress::done) Finish(travel, "home" + search_note);
  if (travel != Progress::error || inputs.now_s - ordered_home_s_ < kRetryS) return;
  const Vec2 robot = inputs.robot.position();
  if (Length(robot) < nearest_to_home_m_ - kProgressM || inputs.PeopleWalkNear(robot, kSeenM)) {
    tries_to_get_home_ = 0;
    nearest_to_home_m_ = std::min(nearest_to_home_m_, Length(robot));
  }
  if (++tries_to_get_home_ > kMostTries) {
    Finish(travel, "no route home" + search_note);
  } else {
    HeadHome(inputs.now_s, Care::last_resort);
  }
}

void Mission::EndSearch(const MissionInputs& inputs, const std::string& reason) {
  status_.end_reason = reason;
  status_.unsearched = search_.LeftOut(inputs, search_.is_complete() && inputs.SeesPeople()
                                                   ? "the strategy does not go there"
                                                   : reason);
  HeadHome(inputs.now_s, Care::usual);
}

void Mission::HeadHome(double now_s, Care care) {
  constexpr double kHomeReachM = 0.6;
  ordered_home_s_ = now_s;
  Order(Phase::returning_home,
        {.motion = Motion::travel,
         .reach_m = kHomeReachM,
         .purpose = status_.end_reason.empty() ? "returning home"
                                               : "returning home: " + status_.end_reason,
         .through_unknown = care == Care::last_resort,
         .may_squeeze = care == Care::last_resort});
}

void Mission::Finish(Progress outcome, std::string reason) {
  status_.echo = {status_.echo.serial(), outcome};
  const bool ends_search = status_.phase == Phase::returning_home && !status_.end_reason.empty();
  Order(ends_search ? Phase::finished : Phase::idle, {.purpose = std::move(reason)});
}

void Mission::Order(Phase phase, RouteCommand route) {
  route.serial = route_.serial + 1;
  route_ = std::move(route);
  status_.phase = phase;
  status_.reason = route_.purpose;
}

}  // namespace kelpie
