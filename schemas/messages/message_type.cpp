#include "schemas/messages/message_type.hpp"

#include <algorithm>
#include <deque>

#include "schemas/messages/coverage.hpp"
#include "schemas/messages/cues.hpp"
#include "schemas/messages/cues_soundness.hpp"
#include "schemas/messages/describe_message.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/dumps.hpp"
#include "schemas/messages/equipment.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/heading.hpp"
#include "schemas/messages/health.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "schemas/messages/mappers.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/obstacles.hpp"
#include "schemas/messages/operator.hpp"
#include "schemas/messages/soundness.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

namespace {

template <class... Messages>
void Describe(std::string_view schema_file, std::vector<MessageType>& types) {
  const std::string_view schema = OwnBinarySchema(schema_file);
  (types.push_back(DescribeMessage<Messages>(schema)), ...);
}

// Every type that a buffer holds.
std::vector<MessageType> DescribeAll() {
  std::vector<MessageType> types;
  Describe<Answers>("command.bfbs", types);

  Describe<Outlook>("coverage.bfbs", types);

  Describe<HeatCues, MotionCues, CodeCues, Co2Reading, Co2Cue>("cues.bfbs", types);

  Describe<LaserScan, Odometry, BaseCommand, Attitude, HeadState, HeadCommand, ThermalImage,
           ColorImage>("devices.bfbs", types);

  Describe<RecordingStatus, ReplayCommand, ReplayStatus, ReplayMarks>("dumps.bfbs", types);

  Describe<Victims, VictimPictures, MappedCodes, Co2Spots, Annotations, AnnotationCommand>(
      "findings.bfbs", types);

  Describe<DeviceReport, Equipment>("equipment.bfbs", types);

  Describe<MissionHeading>("heading.bfbs", types);

  Describe<Health>("health.bfbs", types);

  Describe<MissionCommand, MissionStatus, RouteCommand, RouteStatus, BehaviorCommand, Decision,
           DriveCommand>("hierarchy.bfbs", types);

  Describe<MapperStatus, Particles>("mappers.bfbs", types);

  Describe<Pose, PoseFix, Corrections, Trail, Grid>("maps.bfbs", types);

  Describe<Obstacles>("obstacles.bfbs", types);

  Describe<OperatorCommand, Joystick, Presence, Status>("operator.bfbs", types);

  Describe<DepthImage, FlipperState, GimbalState, GimbalCommand, SweepCommand, SweepStatus,
           Elevation, TerrainMap, Footing, BlindSpots, Volume, PointCloud>("terrain.bfbs", types);
  return types;
}

// A deque, because buffers point into it.
std::deque<MessageType>& KnownTypes() {
  static std::deque<MessageType> types = [] {
    const std::vector<MessageType> own = DescribeAll();
    return std::deque(own.begin(), own.end());
  }();
  return types;
}

}  // namespace

void AddMessageType(const MessageType& type) {
  if (FindMessageType(type.name) != nullptr) {
    throw std::logic_error("there is already a message type " + std::string(type.name));
  }
  KnownTypes().push_back(type);
}

const MessageType* FindMessageType(std::string_view name) {
  const std::deque<MessageType>& types = KnownTypes();
  const auto type = std::ranges::find(types, name, &MessageType::name);
  return type == types.end() ? nullptr : &*type;
}

const MessageType& KnownMessageType(std::string_view name) {
  const MessageType* type = FindMessageType(name);
  if (type == nullptr) {
    throw std::logic_error("the message type " + std::string(name) +
                           " is unknown: call AddMessageType() for it first");
  }
  return *type;
}

}  // namespace kelpie
