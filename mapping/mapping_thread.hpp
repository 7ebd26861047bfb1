#pragma once

#include <limits>
#include <optional>

#include "buffers/modules/module.hpp"
#include "mapping/grid/map_too_large.hpp"
#include "mapping/mapper_buffers.hpp"

namespace kelpie {

template <class Kind>
class MappingThread;

// Runs one mapper: pairs each scan with dead reckoning, has it placed, and publishes the results.
template <Mapper Kind>
class MappingThread<Kind> : public Module {
 public:
  MappingThread(Ports& ports, const MappingOptions& options, typename Kind::Config config)
      : ports_(ports),
        options_(options),
        config_(std::move(config)),
        scans_(ports.ReadAll(options.levelled ? topics::kLevelScan : topics::kScan)),
        odometry_(ports.ReadAll(topics::kDeadReckoning)),
        buffers_(ports, options),
        pairing_(options.odometry_patience_s) {
    if constexpr (kHasParticles) particles_ = options.Write(ports, topics::kParticles);
  }

  void Cycle(double now_s) override { WithinLimits(&MappingThread::MapLive, now_s); }
  void Finish(double now_s) override { WithinLimits(&MappingThread::MapToTheEnd, now_s); }

 private:
  static constexpr bool kHasParticles = requires(const Kind& mapper) { mapper.particles(); };
  static constexpr double kParticlesPeriodS = 0.5;
  static constexpr double kTrailPeriodS = 3;

  static bool Due(double& due_s, double period_s, double now_s) {
    if (now_s < due_s) return false;
    due_s = now_s + 0.99 * period_s;  // Rounding must not make it wait for one more scan.
    return true;
  }

  // A map that is too large is stated as a fault, which tells it from a failure. It stands for
  // good, since the map now lacks what did not fit.
  void WithinLimits(void (MappingThread::*work)(double), double now_s) {
    try {
      (this->*work)(now_s);
    } catch (const MapTooLarge& refusal) {
      if (fault().empty()) set_fault(refusal.what());
    }
  }

  void MapLive(double now_s) {
    ReadInputs(now_s);
    // A map is published only after a scan, so that its age shows that the laser lives too.
    if (!PlaceScans(now_s) || !options_.live) return;
    if constexpr (kHasParticles) {
      if (Due(particles_due_s_, kParticlesPeriodS, now_s)) particles_->Write(mapper_->particles());
    }
    if (Due(map_due_s_, options_.map_period_s, now_s)) WriteMap();
    if (Due(trail_due_s_, kTrailPeriodS, now_s)) buffers_.WriteTrail();
  }

  void MapToTheEnd(double now_s) {
    ReadInputs(now_s);
    PlaceScans(std::numeric_limits<double>::infinity());
    if (!buffers_.has_scans()) return;
    if constexpr (requires { mapper_->Finish(); }) mapper_->Finish();
    WriteCorrections();
    WriteMap();
    buffers_.WriteTrail();
  }

  void ReadInputs(double now_s) {
    for (const auto& odometry : odometry_.Drain()) pairing_.Add(*odometry, now_s);
    for (const auto& scan : scans_.Drain()) pairing_.Add(scan.value, now_s);
  }

  // Returns whether there were any.
  bool PlaceScans(double now_s) {
    bool placed = false;
    while (const std::optional<PairedScan> scan = pairing_.Next(now_s)) {
      if (!mapper_) StartMapper();
      const Placement placement = mapper_->Place(*scan);
      WriteCorrections();
      buffers_.Write(*scan, placement);
      placed = true;
    }
    return placed;
  }

  // Not in the constructor, where the runner is not yet known.
  void StartMapper() {
    if constexpr (std::constructible_from<Kind, typename Kind::Config, Pace>) {
      mapper_.emplace(config_, ports_.stepped() ? Pace::stepped : Pace::real_time);
    } else {
      mapper_.emplace(config_);
    }
  }

  void WriteCorrections() {
    if constexpr (requires { mapper_->corrections(); }) buffers_.Write(mapper_->corrections());
  }

  void WriteMap() {
    buffers_.Write(mapper_->Map());
    unsigned loops_closed = 0;
    if constexpr (requires { mapper_->loops_closed(); }) loops_closed = mapper_->loops_closed();
    buffers_.WriteStatus(pairing_.stamps_out_of_order(), loops_closed);
  }

  Ports& ports_;
  MappingOptions options_;
  typename Kind::Config config_;
  Queue<LaserScan> scans_;
  Queue<Odometry> odometry_;
  MapperBuffers buffers_;
  std::optional<Writer<Particles>> particles_;
  ScanPairing pairing_;
  std::optional<Kind> mapper_;
  double map_due_s_ = 0;
  double trail_due_s_ = 0;
  double particles_due_s_ = 0;
};

}  // namespace kelpie
