#include "mapping/slam/slam.hpp"

#include "mapping/background_job.hpp"
#include "mapping/slam/loop_closer.hpp"
#include "mapping/slam/scan_tracker.hpp"
#include "mapping/slam/view_archive.hpp"

namespace kelpie {
namespace {

// What a loop search may take on a robot's computer, and so takes in simulated time.
constexpr double kLoopSearchS = 2;

// Whether the newer corrections put any place noticeably elsewhere.
bool Differ(const Corrections& older, const Corrections& newer,
            std::span<const StampedPose> places) {
  constexpr double kNoticeableM = 0.015;
  return std::ranges::any_of(places, [&](const StampedPose& place) {
    return Displacement(Between(Corrected(older, place.stamp_s, place.pose),
                                Corrected(newer, place.stamp_s, place.pose))) > kNoticeableM;
  });
}

}  // namespace

void SlamOptions::Declare(Options options) {
  options.Number("resolution_m", resolution_m, {0.01, 0.5}, "The side of a cell of the map");
  options.Flag("close_loops", close_loops,
               "Whether to correct the map where the path meets itself");
  outline.Declare(options);
}

class Slam::Parts {
 public:
  Parts(const SlamOptions& options, Pace pace)
      : close_loops_(options.close_loops),
        tracker_(options.outline),
        views_(options.resolution_m),
        loop_search_(pace, kLoopSearchS) {}

  Placement Place(const PairedScan& scan) {
    Adopt(loop_search_.Poll(scan.stamp_s));
    const TrackedScan tracked = tracker_.Track(scan);
    if (tracked.trusted) views_.Add(tracked.outline, {scan.stamp_s, tracked.middle}, *corrections_);
    if (loop_search_.idle()) {
      if (std::vector<Submap> submaps = TakeSubmaps(); !submaps.empty()) {
        loop_search_.Start(scan.stamp_s, [this, batch = std::move(submaps)]() mutable {
          return CloseLoops(std::move(batch));
        });
      }
    }
    return {tracked.start, tracked.trusted, tracked.degeneracy};
  }

  void Finish() {
    loop_search_.Wait();
    tracker_.local_map().CloseSubmap();
    CloseLoops(TakeSubmaps());
    loop_closer_.Finish();
    corrections_ = std::make_shared<Corrections>(loop_closer_.corrections());
    loops_closed_ = loop_closer_.loops_closed();
    views_.Invalidate();
  }

  Grid Map() { return views_.Map(*corrections_); }
  const std::shared_ptr<const Corrections>& corrections() const { return corrections_; }
  unsigned loops_closed() const { return loops_closed_; }

 private:
  struct Outcome {
    Corrections corrections;
    unsigned loops_closed;
  };

  std::vector<Submap> TakeSubmaps() {
    std::vector<Submap> submaps = tracker_.local_map().TakeSubmaps();
    if (!close_loops_) return {};
    for (const Submap& submap : submaps) origins_.push_back(submap.origin);
    return submaps;
  }

  Outcome CloseLoops(std::vector<Submap> submaps) {
    for (Submap& submap : submaps) loop_closer_.Add(std::move(submap));
    return {loop_closer_.corrections(), loop_closer_.loops_closed()};
  }

  void Adopt(std::optional<Outcome> outcome) {
    if (!outcome) return;
    loops_closed_ = outcome->loops_closed;
    if (!Differ(*corrections_, outcome->corrections, origins_)) return;
    corrections_ = std::make_shared<Corrections>(std::move(outcome->corrections));
  }

  bool close_loops_;
  ScanTracker tracker_;
  ViewArchive views_;
  std::vector<StampedPose> origins_;
  std::shared_ptr<const Corrections> corrections_ = std::make_shared<Corrections>();
  unsigned loops_closed_ = 0;
  LoopCloser loop_closer_;              // Belongs to the job while one runs.
  BackgroundJob<Outcome> loop_search_;  // Last, so that the job ends before what it uses.
};

Slam::Slam(const SlamOptions& options, Pace pace)
    : parts_(std::make_unique<Parts>(options, pace)) {}
Slam::~Slam() = default;

Placement Slam::Place(const PairedScan& scan) { return parts_->Place(scan); }
Grid Slam::Map() { return parts_->Map(); }
void Slam::Finish() { parts_->Finish(); }
std::shared_ptr<const Corrections> Slam::corrections() const { return parts_->corrections(); }
unsigned Slam::loops_closed() const { return parts_->loops_closed(); }

}  // namespace kelpie
