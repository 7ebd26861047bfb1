#include "mapping/slam/slam.hpp"

#include "mapping/slam/scan_tracker.hpp"
#include "mapping/slam/view_archive.hpp"

namespace kelpie {

void SlamOptions::Declare(Options options) {
  options.Number("resolution_m", resolution_m, {0.01, 0.5}, "The side of a cell of the map");
  outline.Declare(options);
}

struct Slam::Parts {
  ScanTracker tracker;
  ViewArchive views;
  std::shared_ptr<const Corrections> corrections = std::make_shared<Corrections>();
};

Slam::Slam(const SlamOptions& options, Pace /*pace*/)
    : parts_(new Parts{ScanTracker(options.outline), ViewArchive(options.resolution_m)}) {}

Slam::~Slam() = default;

Placement Slam::Place(const PairedScan& scan) {
  const TrackedScan tracked = parts_->tracker.Track(scan);
  parts_->tracker.local_map().TakeSubmaps();
  if (tracked.trusted) {
    parts_->views.Add(tracked.outline, {scan.stamp_s, tracked.middle}, *parts_->corrections);
  }
  return {tracked.start, tracked.trusted};
}

Grid Slam::Map() { return parts_->views.Map(*parts_->corrections); }
void Slam::Finish() {}
std::shared_ptr<const Corrections> Slam::corrections() const { return parts_->corrections; }
unsigned Slam::loops_closed() const { return 0; }

}  // namespace kelpie
