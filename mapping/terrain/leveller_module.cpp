#include "mapping/terrain/leveller_module.hpp"

#include "mapping/terrain/level_scan.hpp"

namespace kelpie {

LevellerModule::LevellerModule(Ports& ports, bool enabled)
    : enabled_(enabled),
      stances_(ports),
      scans_(ports.ReadAll(topics::kScan)),
      pose_(ports.Read(topics::kPose)),
      terrain_(ports.Read(topics::kTerrain)),
      sweep_(ports.Read(topics::kSweepStatus)),
      level_scans_(ports.Write(topics::kLevelScan)) {}

void LevellerModule::Cycle(double /*now_s*/) {
  constexpr double kLeastUpright = 0.5;
  stances_.Update();
  for (const auto& scan : scans_.Drain()) {
    if (const Sample<SweepStatus> sweep = sweep_.Latest(); sweep && sweep->sweeping) continue;
    const auto laser_at = [&](double stamp_s) {
      Stance tilt = stances_.At(stamp_s);
      tilt.height_m = 0;
      return Pose3::Of({}, tilt) * stances_.LaserAt(stamp_s, scan->mount);
    };
    const SweptPose laser{laser_at(scan->stamp_s), laser_at(scan->stamp_s + scan->sweep_s)};
    const double upright = std::min(std::abs(laser.start.up.z), std::abs(laser.end.up.z));
    const Sample<TerrainMap> terrain = terrain_.Latest();
    const Sample<Pose> pose = pose_.Latest();
    const bool has_relief = terrain && pose && !terrain->kinds.empty();
    if (!enabled_ || scan->ranges_m.size() < 2 || (upright > 1 - 1e-9 && !has_relief)) {
      level_scans_.Write(scan.value);
    } else if (upright > kLeastUpright) {
      static const TerrainMap flat;
      level_scans_.Write(LevelScan(*scan, laser, pose ? InMap(*pose) : Pose2{},
                                   stances_.At(scan->stamp_s).height_m,
                                   has_relief ? *terrain : flat));
    }
  }
}

}  // namespace kelpie
