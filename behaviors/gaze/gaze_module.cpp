#include "behaviors/gaze/gaze_module.hpp"

#include "behaviors/drive/internal/caution.hpp"
#include "behaviors/terrain/lookout.hpp"

namespace kelpie {

GazeModule::GazeModule(Ports& ports, const GazeOptions& options, const Body& body)
    : planner_(options),
      body_(body),
      stances_(ports),
      footing_(ports.Read(topics::kFooting)),
      blind_spots_(ports.Read(topics::kBlindSpots)),
      path_(ports.Read(topics::kBehaviorCommand)),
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
  stances_.Update();
  if (!head || !pose || !map || !victims) return;
  const Pose2 robot = map->map_from_local * pose->local;
  const Stance stance = stances_.At(now_s);
  HeadState raised = *head;
  raised.position.z += stance.height_m;
  HeadCommand gaze = planner_.Choose({.head = raised,
                                      .robot = robot,
                                      .map = *map,
                                      .victims = *victims,
                                      .outlook = outlook.IfFresh(now_s, kOutlookLifeS),
                                      .inspected = Inspected(*victims)});

  const Sample<Footing> near = footing_.Latest();
  const Sample<BehaviorCommand> path = path_.Latest();
  const Sample<Decision> decision = decision_.Latest();
  if (near && path && decision && decision->wants_to_move) {
    gaze = MindTheWay(gaze, {*near, *map, body_, robot, head->position.z, path->waypoints,
                             decision->twist.speed_mps > 0, IsPivot(body_, decision->twist)});
  }
  gaze_.Write(OnTiltedBody(gaze, stance));
}

// The victim that the operator is asked about, or else the one that the mission has come to verify,
// or the rubble that it has come to search.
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
  const Sample<BlindSpots> blind = blind_spots_.Latest();
  if (!blind || !route || !travel || travel->remaining_m > 2 * kAlmostThereM) return std::nullopt;
  const auto is_subject = [&](const BlindSpot& spot) {
    return Length3(spot.position - route->subject) < kAlmostThereM;
  };
  return std::ranges::any_of(blind->spots, is_subject) ? std::optional(route->subject)
                                                       : std::nullopt;
}

}  // namespace kelpie
