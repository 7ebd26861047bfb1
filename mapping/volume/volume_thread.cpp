#include "mapping/volume/volume_thread.hpp"

#include "mapping/volume/blind_spots.hpp"

namespace kelpie {

bool MappingThread<VolumeMapper>::WriteTimer::IsDue(double now_s, double period_s) {
  if (!has_news || now_s < due_s) return false;
  *this = {.due_s = now_s + period_s};
  return true;
}

MappingThread<VolumeMapper>::MappingThread(Ports& ports, const VolumeOptions& options)
    : mapper_(options),
      sources_(ports),
      corrections_(ports.Read(topics::kCorrections)),
      terrain_(ports.Read(topics::kTerrain)),
      status_(ports.Read(topics::kStatus)),
      volume_(ports.Write(topics::kVolume)),
      cloud_(ports.Write(topics::kCloud)),
      blind_spots_(ports.Write(topics::kBlindSpots)) {}

// Both maps grow with the mission, so the longer it lasts the more seldom they are written.
void MappingThread<VolumeMapper>::Cycle(double now_s) {
  constexpr double kSpotsPeriodS = 0.4;
  TakeReadings(now_s);
  if (!start_s_) start_s_ = now_s;
  const double elapsed_s = now_s - *start_s_;
  if (volume_timer_.IsDue(now_s, 3 + elapsed_s / 10)) volume_.Write(mapper_.Map());
  if (cloud_timer_.IsDue(now_s, 20 + elapsed_s / 2)) WriteCloud();
  const Sample<TerrainMap> terrain = terrain_.Latest();
  if (terrain && spots_timer_.IsDue(now_s, kSpotsPeriodS))
    blind_spots_.Write(FindBlindSpots(mapper_.voxels(), *terrain));
}

void MappingThread<VolumeMapper>::Finish(double /*now_s*/) {
  TakeReadings(INFINITY);
  if (volume_timer_.has_news) volume_.Write(mapper_.Map());
  if (cloud_timer_.has_news) WriteCloud();
}

void MappingThread<VolumeMapper>::TakeReadings(double now_s) {
  const Sample<Corrections> corrections = corrections_.IfNew();
  if (corrections) mapper_.Correct(corrections.value);
  const VolumeSources::Readings readings = sources_.Read();
  for (const RangeScan& scan : readings.scans) mapper_.Add(scan);
  has_scans_ = has_scans_ || !readings.scans.empty();
  if (!has_scans_) return;
  for (const CameraView& view : readings.views) mapper_.Add(view);
  if (mapper_.Redraw(now_s) || corrections || !readings.scans.empty() || !readings.views.empty()) {
    volume_timer_.has_news = cloud_timer_.has_news = spots_timer_.has_news = true;
  }
}

void MappingThread<VolumeMapper>::WriteCloud() {
  PointCloud cloud = mapper_.Cloud();
  if (const Sample<Status> status = status_.Latest()) cloud.front_m = status->length_m / 2;
  cloud_.Write(std::move(cloud));
}

}  // namespace kelpie
