#pragma once

#include <functional>
#include <span>
#include <vector>

#include "schemas/geometry/pose.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {

// Standard deviations of the error of a step.
struct StepNoise {
  double turn_share = 0.05;
  double turn_deg_per_m = 5;
  double distance_share = 0.15;
};

struct Particle {
  Pose2 pose;
  double weight = 0;
};

// Guesses of the robot's pose, the heaviest first. Their weights add up to 1.
class ParticleCloud {
 public:
  ParticleCloud(int count, const Pose2& start);

  // Goes down the list and copies each by its weight, until there are as many as before.
  void Resample();
  void Drift(const Pose2& step, const StepNoise& noise);
  // Where all weigh nothing, they count as equal.
  void Measure(const std::function<double(const Pose2&)>& weigh);

  Pose2 MeanOfBest(double share) const;

  std::span<const Particle> particles() const { return particles_; }

 private:
  std::vector<Particle> particles_;
  Random random_{1, "particles"};
};

}  // namespace kelpie
