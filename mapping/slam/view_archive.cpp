#include "mapping/slam/view_archive.hpp"

namespace kelpie {
namespace {

constexpr double kPlaceM = 0.5;
constexpr double kHeadingRad = Radians(45);
constexpr int kMaxWeight = 4;
constexpr std::size_t kMaxUndrawn = 1000;

}  // namespace

void ViewArchive::Add(const Outline& outline, const StampedPose& local,
                      const Corrections& corrections) {
  const Pose2 pose = Corrected(corrections, local.stamp_s, local.pose);
  Kept kept{std::make_shared<ScanView>(outline, resolution_m_), local, pose};
  if (undrawn_.size() == kMaxUndrawn) {
    undrawn_.clear();
    stale_ = true;
  }
  if (!stale_) undrawn_.push_back(kept);

  ++count_;
  const auto [visit, is_first] =
      visits_.try_emplace({FloorToInt(pose.x / kPlaceM), FloorToInt(pose.y / kPlaceM),
                           FloorToInt(pose.yaw / kHeadingRad)});
  if (!is_first) {
    if (const auto replaced = kept_.extract(std::exchange(visit->second.latest, count_))) {
      kept.scans = std::min(kMaxWeight, replaced.mapped().scans + 1);
    }
  }
  kept_.emplace_hint(kept_.end(), count_, std::move(kept));
}

Grid ViewArchive::Map(const Corrections& corrections) {
  if (stale_ || NeedsRedrawing(corrections)) {
    Redraw(corrections);
  } else {
    DrawNew();
  }
  undrawn_.clear();
  return grid_.Map();
}

bool ViewArchive::NeedsRedrawing(const Corrections& corrections) const {
  // A small error may stand for a while, because redrawing takes long.
  constexpr std::uint64_t kScansBetweenTouchUps = 600;
  constexpr double kGlaringCells = 2.5;
  const double tolerance_m =
      resolution_m_ * (count_ - redrawn_at_count_ > kScansBetweenTouchUps ? 1 : kGlaringCells);
  constexpr int kStride = 8;  // Neighbours move alike.
  int index = 0;
  for (const auto& [key, kept] : kept_) {
    if (index++ % kStride != 0) continue;
    const Pose2 pose = Corrected(corrections, kept.local.stamp_s, kept.local.pose);
    if (Displacement(Between(kept.drawn_at, pose)) > tolerance_m) return true;
  }
  return false;
}

void ViewArchive::DrawNew() {
  CellBox box;
  for (const Kept& kept : undrawn_) box.Include(kept.view->BoxAt(kept.drawn_at, resolution_m_));
  grid_.Reserve(box);
  for (const Kept& kept : undrawn_) grid_.Draw(*kept.view, kept.drawn_at, /*weight=*/1);
}

void ViewArchive::Redraw(const Corrections& corrections) {
  CellBox box;
  for (auto& [key, kept] : kept_) {
    kept.drawn_at = Corrected(corrections, kept.local.stamp_s, kept.local.pose);
    box.Include(kept.view->BoxAt(kept.drawn_at, resolution_m_));
  }
  grid_.Reserve(box);
  grid_.Clear();
  for (const auto& [key, kept] : kept_) grid_.Draw(*kept.view, kept.drawn_at, kept.scans);
  stale_ = false;
  redrawn_at_count_ = count_;
}

}  // namespace kelpie
