#pragma once

#include <memory>
#include <optional>
#include <string>

#include "behaviors/drive/fence.hpp"
#include "behaviors/drive/surroundings.hpp"
#include "behaviors/terrain/underfoot.hpp"

namespace kelpie {

struct GateOptions {
  double margin_m = 0.02;     // Over four standard deviations of a smoothed range.
  double reaction_s = 0.12;   // From a command to its correction reaching the tracks, with room.
  double scan_life_s = 0.35;  // Two lost sweeps at 10 Hz are tolerated, and no more.
  double odometry_life_s = 0.25;
  double uneven_speed_share = 0.6;
  // Less would hide only what is thinner than a leg, half a metre off.
  double blind_ahead_deg = 10;

  void Declare(Options options);
};

// The last word on autonomy's motion: it lets through only what can still stop short of everything
// that the laser sees or has just seen. So too of drops, steps and overhangs, of ground that has
// not been seen, and of keep-out zones. It needs no 2D map, and trusts its inputs only while they
// are fresh.
class SafetyGate {
 public:
  struct Verdict {
    Twist twist;
    std::string objection;     // Why all motion was refused; empty where some was let through.
    bool awaits_view = false;  // It is only waiting for the head to look.
  };

  SafetyGate(const GateOptions& options, const Body& body);

  void Add(const Odometry& odometry);
  void Add(const LaserScan& scan);
  void Add(std::shared_ptr<const Footing> near);
  // None while there is no keep-out zone.
  void SetFence(std::optional<Fence> fence) { fence_ = std::move(fence); }

  const Underfoot& ground() const { return ground_; }

  // Why the gate cannot see, if it cannot.
  std::optional<std::string> Blindness(double now_s) const;

  Verdict Filter(Twist wanted, double now_s) const;

 private:
  bool IsFencedOff(Vec2 end) const;

  GateOptions options_;
  Body body_;
  Surroundings surroundings_;
  Twist measured_;
  bool is_blind_ahead_ = false;
  std::shared_ptr<const Footing> footing_;
  Underfoot ground_;  // As of the newest odometry.
  std::optional<Fence> fence_;
  std::optional<double> scan_s_;
  std::optional<double> odometry_s_;
};

}  // namespace kelpie
