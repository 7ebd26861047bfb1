#pragma once

#include <memory>
#include <optional>
#include <string>

#include "behaviors/drive/fence.hpp"
#include "behaviors/drive/internal/command_history.hpp"
#include "behaviors/drive/internal/flipper_watch.hpp"
#include "behaviors/drive/internal/nearby.hpp"
#include "behaviors/drive/surroundings.hpp"
#include "behaviors/terrain/flipper_control.hpp"
#include "behaviors/terrain/underfoot.hpp"

namespace kelpie {

struct GateOptions {
  double margin_m = 0.02;     // Over four standard deviations of a smoothed range.
  double reaction_s = 0.12;   // From a command to its correction reaching the tracks, with room.
  double scan_life_s = 0.35;  // Two lost sweeps at 10 Hz are tolerated, and no more.
  double odometry_life_s = 0.35;
  double uneven_speed_share = 0.6;
  // Less would hide only what is thinner than a leg, half a metre off.
  double blind_ahead_deg = 10;
  double attitude_life_s = 0.35;
  double crawl_mps = 0.12;  // Under a tenth of the energy of the default top speed.
  // Just past the angles at which Back Off begins.
  double roll_deg = 32;
  double pitch_deg = 35;
  double flipper_reach_m = 0.2;

  void Declare(Options options);
};

// The last word on autonomy's motion: it lets through only what can still stop short of everything
// that the laser sees or has just seen, and of all that it has not seen. So too of drops, steps and
// overhangs, of what the robot has touched, of victims and of keep-out zones. Past a limit of tilt
// it allows only the way back. Flippers count as part of the outline while they are out, and must
// be down to climb a step. It needs no 2D map, and trusts its inputs only while they are fresh.
class SafetyGate {
 public:
  struct Verdict {
    Twist twist;
    std::string objection;     // Why all motion was refused; empty where some was let through.
    bool awaits_view = false;  // It is only waiting for the head to look, or for the flippers.
  };

  SafetyGate(const GateOptions& options, const Body& body);

  void Add(const Odometry& odometry);
  void Add(const LaserScan& scan);
  // Only its time counts. The terrain mapper would take a cycle of its own longer to miss it.
  void AddInclined(const LaserScan& scan) { inclined_s_ = scan.stamp_s + scan.sweep_s; }
  void Add(const Attitude& attitude) { attitude_ = attitude; }
  void Add(std::shared_ptr<const Footing> near);
  void Add(std::shared_ptr<const Obstacles> obstacles) { obstacles_ = std::move(obstacles); }
  // All that the base is told, whoever drives. Call it after Add() in each cycle.
  void NoteCommand(Twist command, double now_s);
  // None while there is no keep-out zone.
  void SetFence(std::optional<Fence> fence) { fence_ = std::move(fence); }
  // For a robot that has flippers, in each cycle.
  void SetFlippers(const FlipperBounds& flippers) { flippers_ = flippers; }

  static constexpr std::string_view kTippedOver = "the robot has tipped over";
  bool HasTippedOver() const;

  const Underfoot& ground() const { return ground_; }

  // Why the gate cannot see, if it cannot.
  std::optional<std::string> Blindness(double now_s) const;

  Verdict Filter(Twist wanted, double now_s) const;

  // Where the flippers belong for this motion: down on steps, unless they would strike something.
  FlipperGoal PlaceFlippers(Twist wanted, FlipperGoal so_far, double now_s) const;

 private:
  struct Scene;

  bool IsFencedOff(Vec2 end) const;
  bool IsTipping() const;
  Scene SceneAt(double now_s) const;
  bool NeedsFlippers(Twist wanted) const;
  bool TailMeets(Twist command, const Scene& scene, double reach_m, double longer_s) const;
  Twist Slowed(Twist wanted, double now_s) const;
  double TracksTurnRad(Twist command) const;
  Verdict Judge(Twist command, const Scene& scene) const;

  GateOptions options_;
  Body body_;
  Surroundings surroundings_;
  Twist measured_;
  bool is_blind_ahead_ = false;
  std::shared_ptr<const Footing> footing_;
  Underfoot ground_;  // As of the newest odometry.
  std::shared_ptr<const Obstacles> obstacles_;
  Nearby nearby_;  // The same.
  std::optional<Attitude> attitude_;
  CommandHistory commands_;
  Twist way_back_;  // From the present tilt.
  std::optional<Fence> fence_;
  std::optional<FlipperBounds> flippers_;
  std::optional<double> scan_s_;
  std::optional<double> inclined_s_;
  std::optional<double> odometry_s_;
};

}  // namespace kelpie
