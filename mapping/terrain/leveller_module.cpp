#include "mapping/terrain/leveller_module.hpp"

#include "mapping/terrain/internal/tilted_sweep.hpp"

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
  stances_.Update();
  for (const auto& scan : scans_.Drain()) {
    if (const Sample<SweepStatus> sweep = sweep_.Latest(); sweep && sweep->sweeping) continue;
    const TiltedSweep sweep(*scan, stances_);
    const Sample<TerrainMap> terrain = terrain_.Latest();
    const Sample<Pose> pose = pose_.Latest();
    const bool has_relief = terrain && pose && !terrain->kinds.empty();
    if (!enabled_ || scan->ranges_m.size() < 2 || (sweep.IsLevel() && !has_relief)) {
      level_scans_.Write(scan.value);
    } else if (sweep.ShowsWalls()) {
      static const TerrainMap flat;
      level_scans_.Write(LevelScan(*scan, sweep.laser, pose ? InMap(*pose) : Pose2{},
                                   stances_.At(scan->stamp_s).height_m,
                                   has_relief ? *terrain : flat));
    }
  }
}

}  // namespace kelpie
