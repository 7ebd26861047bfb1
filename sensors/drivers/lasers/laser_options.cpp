#include "sensors/drivers/lasers/laser_options.hpp"

#include "sensors/mount_options.hpp"

namespace kelpie {

void LaserOptions::Declare(Options options) {
  DeclareMount(options.Section("mount"), mount);
  DeclareBlindSectors(options);
}

void LaserOptions::DeclareBlindSectors(Options options) {
  options.Numbers("blind_deg", blind_deg, {-360, 360},
                  "Sectors that the robot itself blocks: from, to, from, to, anticlockwise");
  if (blind_deg.size() % 2 != 0) options.Fail("blind_deg", "must hold pairs of angles");
}

void LaserOptions::Blank(LaserScan& scan) const {
  if (blind_deg.empty()) return;
  const auto ahead = [](double from_deg, double to_deg) {
    return std::fmod(to_deg - from_deg + 3 * 360, 360);
  };
  const auto is_blind = [&](std::size_t beam) {
    const double angle_deg =
        Degrees(WrapAngle(scan.angle_min_rad + beam * scan.angle_increment_rad));
    for (std::size_t i = 0; i < blind_deg.size(); i += 2) {
      if (ahead(blind_deg[i], angle_deg) <= ahead(blind_deg[i], blind_deg[i + 1])) return true;
    }
    return false;
  };

  const std::size_t beams = scan.ranges_m.size();
  std::size_t first = beams;
  std::size_t last = 0;
  for (std::size_t beam = 0; beam < beams; ++beam) {
    if (is_blind(beam)) {
      scan.ranges_m[beam] = NAN;
    } else {
      first = std::min(first, beam);
      last = beam;
    }
  }
  if (first >= last) return;
  const double beam_s = scan.sweep_s / static_cast<double>(beams - 1);
  scan.stamp_s += first * beam_s;
  scan.sweep_s = (last - first) * beam_s;
  scan.angle_min_rad += first * scan.angle_increment_rad;
  scan.ranges_m.resize(last + 1);
  scan.ranges_m.erase(scan.ranges_m.begin(), scan.ranges_m.begin() + first);
}

}  // namespace kelpie
