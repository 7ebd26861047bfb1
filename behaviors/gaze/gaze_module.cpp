#include "behaviors/gaze/gaze_module.hpp"

namespace kelpie {

GazeModule::GazeModule(Ports& ports, const GazeOptions& options)
    : planner_(options),
      head_(ports.Read(topics::kHead)),
      pose_(ports.Read(topics::kPose)),
      map_(ports.Read(topics::kMap)),
      victims_(ports.Read(topics::kVictims)),
      outlook_(ports.Read(topics::kOutlook)),
      mission_(ports.Read(topics::kMissionStatus)),
      route_(ports.Read(topics::kRouteCommand)),
      route_status_(ports.Read(topics::kRouteStatus)),
      decision_(ports.Read(topics::kDecision)),
      gaze_(ports.Write(topics::kGaze)) {}

void GazeModule::Cycle(double now_s) {
  constexpr double kOutlookLifeS = 1;
  const Sample<HeadState> head = head_.Latest();
  const Sample<Pose> pose = pose_.Latest();
  const Sample<Grid> map = map_.Latest();
  const Sample<Victims> victims = victims_.Latest();
  const Sample<Outlook> outlook = outlook_.Latest();
  if (!head || !pose || !map || !victims) return;
  gaze_.Write(planner_.Choose({.head = *head,
                               .robot = map->map_from_local * pose->local,
                               .map = *map,
                               .victims = *victims,
                               .outlook = outlook.IfFresh(now_s, kOutlookLifeS),
                               .inspected = Inspected(*victims)}));
}

// The victim that the operator is asked about, or else the one that the mission has come to verify.
std::optional<Vec3> GazeModule::Inspected(const Victims& victims) {
  constexpr double kAlmostThereM = 0.5;
  const Sample<Decision> decision = decision_.Latest();
  for (const Victim& victim : victims.victims) {
    if (decision && victim.id == decision->waiting_victim_id) return victim.position;
  }
  const Sample<MissionStatus> mission = mission_.Latest();
  const Sample<RouteCommand> route = route_.Latest();
  const Sample<RouteStatus> travel = route_status_.Latest();
  if (mission && route && travel && mission->phase == Phase::inspecting && route->has_subject &&
      travel->echo.serial() == route->serial && travel->remaining_m < kAlmostThereM) {
    return route->subject;
  }
  return std::nullopt;
}

}  // namespace kelpie
