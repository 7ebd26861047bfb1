#include "mapping/classic/particle_cloud.hpp"

namespace kelpie {

ParticleCloud::ParticleCloud(int count, const Pose2& start)
    : particles_(count, {start, 1.0 / count}) {}

void ParticleCloud::Resample() {
  const std::size_t count = particles_.size();
  std::vector<Particle> drawn;
  drawn.reserve(count);
  for (const Particle& particle : particles_) {
    const auto copies = static_cast<std::size_t>(std::ceil(particle.weight * count - 1e-9));
    drawn.insert(drawn.end(), std::min(copies, count - drawn.size()), {particle.pose, 1.0 / count});
  }
  particles_ = std::move(drawn);
}

void ParticleCloud::Drift(const Pose2& step, const StepNoise& noise) {
  constexpr double kSkidMPerRad = 0.03;  // Tracks do not turn about a fixed point.
  const double length_m = Length(step.position());
  const double turn_rad = std::abs(step.yaw);
  const double first_sigma_rad = noise.turn_share * turn_rad;
  const double last_sigma_rad = Radians(noise.turn_deg_per_m) * length_m;
  const Vec2 along = length_m > 0 ? (1 / length_m) * step.position() : Vec2{1, 0};
  const double sigma_m = noise.distance_share * length_m + kSkidMPerRad * turn_rad;
  for (Particle& particle : particles_) {
    particle.pose.yaw += random_.Normal(first_sigma_rad);
    const Vec2 shift = (length_m + random_.Normal(sigma_m)) * along;
    particle.pose =
        particle.pose * Pose2{shift.x, shift.y, step.yaw + random_.Normal(last_sigma_rad)};
  }
}

void ParticleCloud::Measure(const std::function<double(const Pose2&)>& weigh) {
  double sum = 0;
  for (Particle& particle : particles_) {
    particle.weight = weigh(particle.pose);
    sum += particle.weight;
  }
  for (Particle& particle : particles_) {
    particle.weight = sum > 0 ? particle.weight / sum : 1.0 / particles_.size();
  }
  std::ranges::stable_sort(particles_, std::greater(), &Particle::weight);
}

Pose2 ParticleCloud::MeanOfBest(double share) const {
  const long count = std::max(1L, std::lround(share * particles_.size()));
  Vec2 positions;
  Vec2 headings;  // As vectors, because angles wrap.
  for (const Particle& particle : particles().first(count)) {
    positions = positions + particle.pose.position();
    headings = headings + Direction(particle.pose.yaw);
  }
  return {positions.x / count, positions.y / count, Bearing(headings)};
}

}  // namespace kelpie
