#include "mapping/mapper_buffers.hpp"

#include "mapping/terrain/level_scan.hpp"
#include "schemas/support/log.hpp"

namespace kelpie {

void MappingOptions::Declare(Options options) {
  options.Number("map_period_s", map_period_s, {0.05, 60}, "How often the map is published");
  options.Number("odometry_patience_s", odometry_patience_s, {0, 2},
                 "How long a scan waits for late odometry");
  options.Flag("clear_phantoms", clear_phantoms,
               "Whether to erase walls where the terrain shows a way");
}

MapperBuffers::MapperBuffers(Ports& ports, const MappingOptions& options)
    : clear_phantoms_(options.clear_phantoms),
      terrain_(ports.Read(topics::kTerrain)),
      fix_writer_(options.Write(ports, topics::kPoseFix)),
      corrections_writer_(options.Write(ports, topics::kCorrections)),
      map_writer_(options.Write(ports, topics::kMap)),
      trail_writer_(options.Write(ports, topics::kTrail)),
      status_writer_(options.Write(ports, topics::kMapperStatus)) {}

void MapperBuffers::Write(const std::shared_ptr<const Corrections>& corrections) {
  if (corrections == corrections_) return;
  corrections_ = corrections;
  corrections_writer_.Write(corrections);
}

void MapperBuffers::Write(const PairedScan& scan, const Placement& placement) {
  fix_writer_.Write({.stamp_s = scan.stamp_s,
                     .local = placement.local,
                     .map_from_local = MapFromLocal(),
                     .odometry = scan.odometry.value_or(Pose2{}),
                     .has_odometry = scan.odometry.has_value(),
                     .poor_match = !placement.drawn,
                     .degeneracy = static_cast<float>(placement.degeneracy)});
  ExtendTrail({scan.stamp_s, placement.local});

  ++status_.scans;
  if (!placement.drawn) ++status_.poor_matches;
  if (!scan.odometry) ++status_.scans_without_odometry;
  constexpr int kScansBeforeWarning = 10;
  scans_since_odometry_ = scan.odometry ? 0 : scans_since_odometry_ + 1;
  if (scans_since_odometry_ == kScansBeforeWarning) {
    LogWarning(placement.drawn ? "no odometry: mapping from the scans alone"
                               : "no odometry: the scans cannot be placed");
  }
}

void MapperBuffers::Write(Grid map) {
  map.map_from_local = MapFromLocal();
  const Sample<TerrainMap> terrain = terrain_.Latest();
  if (terrain && clear_phantoms_) ClearPhantomWalls(map, *terrain);
  map_writer_.Write(std::move(map));
}

void MapperBuffers::WriteTrail() {
  Trail trail;
  for (const auto& [stamp_s, local] : trail_) {
    trail.points.push_back(Corrected(*corrections_, stamp_s, local.position()));
  }
  trail_writer_.Write(std::move(trail));
}

void MapperBuffers::WriteStatus(unsigned stamps_out_of_order, unsigned loops_closed) {
  status_.stamps_out_of_order = stamps_out_of_order;
  status_.loops_closed = loops_closed;
  status_writer_.Write(status_);
}

Pose2 MapperBuffers::MapFromLocal() const {
  return corrections_->map_from_local.empty() ? Pose2{} : corrections_->map_from_local.back().pose;
}

void MapperBuffers::ExtendTrail(const StampedPose& local) {
  if (!trail_.empty() &&
      Distance(trail_.back().pose.position(), local.pose.position()) < trail_spacing_m_) {
    return;
  }
  trail_.push_back(local);

  constexpr std::size_t kMaxPoints = 4000;  // It crosses the radio link.
  if (trail_.size() <= kMaxPoints) return;
  for (std::size_t i = 0; 2 * i < trail_.size(); ++i) trail_[i] = trail_[2 * i];
  trail_.resize((trail_.size() + 1) / 2);
  trail_spacing_m_ *= 2;
}

}  // namespace kelpie
