#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "behaviors/drive/internal/nearby.hpp"
#include "behaviors/terrain/underfoot.hpp"
#include "buffers/store/sample.hpp"
#include "schemas/geometry/body.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/hierarchy.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/operator.hpp"

namespace kelpie {

// The flags that Kelpie's own analyzers raise. Yours may raise others.
namespace flags {
inline constexpr std::string_view kObstacle = "obstacle";
inline constexpr std::string_view kBlocked = "blocked";
inline constexpr std::string_view kStuck = "stuck";
inline constexpr std::string_view kMotorsStalled = "motors_stalled";
inline constexpr std::string_view kTilted = "tilted";
inline constexpr std::string_view kDitch = "ditch";
inline constexpr std::string_view kStaleSensor = "stale_sensor";
inline constexpr std::string_view kMotionMismatch = "motion_mismatch";
inline constexpr std::string_view kVictimDetected = "victim_detected";
inline constexpr std::string_view kVictimWaiting = "victim_waiting";
inline constexpr std::string_view kRoute = "route";
inline constexpr std::string_view kStandby = "standby";
inline constexpr std::string_view kPersonCrossing = "person_crossing";
}  // namespace flags

// Those of the default safety gate.
inline constexpr double kDefaultReactionS = 0.12;
inline constexpr double kDefaultGateMarginM = 0.02;

// All that one cycle of the behaviour level knows: what it read, and the flags raised from that.
struct Situation {
  double now_s = 0;
  Body body;

  Sample<LaserScan> scan;
  Sample<Odometry> odometry;  // Dead reckoning.
  Sample<Attitude> attitude;
  Sample<Pose> pose;
  Sample<Victims> victims;
  Sample<BehaviorCommand> route;
  Sample<Status> drive;
  Sample<Footing> footing;  // Empty on a robot that cannot see the ground.
  bool has_gyro = false;    // Whether or not it has spoken yet.
  bool operator_present = false;
  std::map<std::string_view, AnySample> extra_inputs;

  std::vector<Vec2> obstacles;  // Within reach, in the robot's frame as `lead` has it.
  double retreat_m = 0;         // How far the robot may reverse.
  Underfoot ground;             // Its barriers are among the obstacles.

  // Of the previous cycle's proposal.
  bool wanted_to_move = false;
  std::uint32_t waiting_victim_id = 0;

  std::vector<FlagReport> flags;
  std::uint32_t detected_victim_id = 0;  // Goes with the victim flags.

  // The base obeys late. This is how far it will have moved on from `odometry` when it does, and
  // how it will be moving then.
  Pose2 lead;
  std::optional<Twist> predicted;
  double reaction_s = kDefaultReactionS;  // These two are the safety gate's.
  double margin_m = kDefaultGateMarginM;
  Twist approach;  // The latest motion; during a tilt or a stall, the one that led to it.

  std::vector<Vec2> unseen;  // The edge of the space that the laser has not seen.
  bool is_boxed_in = false;  // Whether it cannot drive ahead to see more.
  Nearby nearby;             // Its points are among the obstacles.
  Sample<HeadState> head;

  // The newest value of a buffer that an analyzer's kind lists in `reads`.
  template <class Message>
  Sample<Message> Extra(Topic<Message> topic) const {
    const auto input = extra_inputs.find(topic.name);
    if (input == extra_inputs.end()) {
      throw std::logic_error("no analyzer lists in `reads` the buffer " + std::string(topic.name));
    }
    return SampleCast<Message>(input->second);
  }

  // Null where the flag is not raised.
  const FlagReport* Flag(std::string_view name) const {
    const auto flag = std::ranges::find(flags, name, &FlagReport::name);
    return flag == flags.end() ? nullptr : &*flag;
  }

  // Returns the flag, for its directional severities to be filled in. Its priority is static, and
  // the arbiter's to set.
  FlagReport& Raise(std::string_view name, double severity, std::string detail) {
    return flags.emplace_back(FlagReport{.name = std::string(name),
                                         .severity = static_cast<float>(severity),
                                         .detail = std::move(detail)});
  }

  Twist measured() const { return odometry ? body.Limit(odometry->twist) : Twist{}; }
  Twist expected() const { return predicted.value_or(measured()); }

  // In the frame of dead reckoning, when the base obeys. Needs `odometry`.
  Pose2 ExpectedPose() const { return odometry->pose * lead; }
};

}  // namespace kelpie
