#pragma once

#include <memory>
#include <string>
#include <vector>

#include "buffers/modules/ports.hpp"
#include "mapping/mapper.hpp"
#include "schemas/messages/mappers.hpp"
#include "schemas/messages/terrain.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct MappingOptions {
  // Put before the name of each buffer written. It is empty for the mapper that the robot obeys.
  std::string prefix;
  // Whether anybody reads the map before it is finished.
  bool live = true;
  // Whether it maps `level_scan` rather than `scan`.
  bool levelled = false;
  bool clear_phantoms = true;
  double map_period_s = 1;
  double odometry_patience_s = 0.3;

  void Declare(Options options);

  template <class Message>
  Writer<Message> Write(Ports& ports, Topic<Message> topic) const {
    const std::string name = prefix + std::string(topic.name);
    return ports.Write(Topic<Message>{name, topic.history});
  }
};

// The buffers that every mapper writes.
class MapperBuffers {
 public:
  MapperBuffers(Ports& ports, const MappingOptions& options);

  // Ignores the corrections that it has already written.
  void Write(const std::shared_ptr<const Corrections>& corrections);
  void Write(const PairedScan& scan, const Placement& placement);
  void Write(Grid map);
  void WriteTrail();
  void WriteStatus(unsigned stamps_out_of_order, unsigned loops_closed);

  bool has_scans() const { return status_.scans > 0; }

 private:
  Pose2 MapFromLocal() const;
  void ExtendTrail(const StampedPose& local);

  bool clear_phantoms_;
  Reader<TerrainMap> terrain_;
  Writer<PoseFix> fix_writer_;
  Writer<Corrections> corrections_writer_;
  Writer<Grid> map_writer_;
  Writer<Trail> trail_writer_;
  Writer<MapperStatus> status_writer_;

  std::shared_ptr<const Corrections> corrections_ = std::make_shared<Corrections>();
  std::vector<StampedPose> trail_;  // In the local frame.
  double trail_spacing_m_ = 0.25;
  MapperStatus status_;
  int scans_since_odometry_ = 0;
};

}  // namespace kelpie
