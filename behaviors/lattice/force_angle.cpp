#include "behaviors/lattice/force_angle.hpp"

namespace kelpie {

double ForceAngle(std::span<const Vec3> support, Vec3 centre_of_mass) {
  constexpr Vec3 kWeight{0, 0, -1};
  if (support.size() < 3) return -1;
  double least = INFINITY;
  for (std::size_t i = 0; i < support.size(); ++i) {
    const Vec3 axis = Unit(support[(i + 1) % support.size()] - support[i]);
    const auto across = [&](Vec3 vector) { return vector - Dot3(vector, axis) * axis; };
    const Vec3 lever = across(support[i] - centre_of_mass);
    const Vec3 force = across(kWeight);
    const double moment = Dot3(Cross3(lever, force), axis);  // The distance times the force.
    least = std::min(least, std::atan2(moment, Dot3(lever, force)) * std::abs(moment));
  }
  return least;
}

}  // namespace kelpie
