#pragma once

#include <vector>

#include "schemas/geometry/body.hpp"
#include "schemas/geometry/space.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {

struct StabilityOptions {
  double least_margin = 0.1;  // For the default robot, a slope of 31°.
  double margin_weight = 2;
  double roll_weight_per_deg = 0.3;  // Tracks grip along their length, and slide across it.
  double roughness_weight_per_m = 30;

  void Declare(Options options);
};

// The robot as it would stand somewhere.
struct Poise {
  Stance stance;
  double margin = 1;       // The force-angle measure, as a share of that on level ground.
  double roughness_m = 0;  // The mean gap under the tracks.
};

// Hector's section 5.3: sets the robot down on the mapped ground and says how safely it stands.
// Unmapped ground is taken to continue the nearest that is mapped.
class GroundModel {
 public:
  GroundModel(const TerrainMap& terrain, const Body& body, const StabilityOptions& options);

  // Whether the ground is flat under the robot there, whichever way it faces.
  bool IsFlatAt(Vec2 place) const;

  Poise SetDownAt(const Pose2& pose) const;

  // The factor on the cost of moving there: 1 on the flat, infinity where the robot might tip.
  double RiskAt(const Pose2& pose) const;

 private:
  void FillUnknown();
  void FindFlats();
  double HeightM(Vec2 place) const;

  Body body_;
  StabilityOptions options_;
  GridFrame frame_;
  std::vector<float> heights_m_;
  std::vector<bool> flat_;
  double level_measure_;
};

}  // namespace kelpie
