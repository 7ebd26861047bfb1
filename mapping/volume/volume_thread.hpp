#pragma once

#include "mapping/mapping_thread.hpp"
#include "mapping/volume/volume_sources.hpp"
#include "schemas/messages/operator.hpp"

namespace kelpie {

// Runs the 3D mapper. It places nothing itself, and follows the poses and corrections of the mapper
// that the robot obeys.
template <>
class MappingThread<VolumeMapper> : public Module {
 public:
  MappingThread(Ports& ports, const VolumeOptions& options);

  void Cycle(double now_s) override;
  void Finish(double now_s) override;

 private:
  // When a large value is written next.
  struct WriteTimer {
    double due_s = 0;
    bool has_news = false;

    // Where it is, the next period begins.
    bool IsDue(double now_s, double period_s);
  };

  void TakeReadings(double now_s);
  void WriteCloud();

  VolumeMapper mapper_;
  VolumeSources sources_;

  bool has_scans_ = false;
  std::optional<double> start_s_;
  WriteTimer volume_timer_;
  WriteTimer cloud_timer_;
  WriteTimer spots_timer_;

  Reader<Corrections> corrections_;
  Reader<TerrainMap> terrain_;
  Reader<Status> status_;
  Writer<Volume> volume_;
  Writer<PointCloud> cloud_;
  Writer<BlindSpots> blind_spots_;
};

}  // namespace kelpie
