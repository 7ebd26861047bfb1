#include "mapping/coverage/coverage_module.hpp"

#include <algorithm>
#include <utility>

namespace kelpie {

namespace {

// A lead can be put on the wrong wall and be dismissed there. So a wall that lies in line with
// warmth is not searched by that picture, unless a decided find stands at it.
bool ShowsUnexplainedWarmth(const View& view, const HeatCues& cues, const Victims* victims,
                            Vec2 place) {
  constexpr double kAsideRad = Radians(4);  // What a picture's bearing can be off by.
  constexpr double kAtTheFindM = 0.6;
  const std::optional<Vec2> pixel = view.camera.Project(AtHeight(place, view.camera.height_m()));
  if (victims == nullptr || !pixel) return false;
  const double aside_px = kAsideRad * view.camera.focal_px();
  const auto is_in_line = [&](const WarmRegion& region) {
    return region.warmth != Warmth::hot && pixel->x > region.left - aside_px &&
           pixel->x < region.left + region.width + aside_px;
  };
  const auto explains = [&](const Victim& victim) {
    return victim.state != VictimState::possible &&
           Distance(victim.position.xy(), place) < kAtTheFindM;
  };
  return std::ranges::any_of(cues.regions, is_in_line) &&
         std::ranges::none_of(victims->victims, explains);
}

}  // namespace

CoverageModule::CoverageModule(Ports& ports, const CoverageOptions& options)
    : coverage_(options),
      views_(ports),
      cues_(ports.ReadAll(topics::kHeatCues)),
      corrections_(ports.Read(topics::kCorrections)),
      victims_(ports.Read(topics::kVictims)),
      layer_(ports.Write(topics::kCoverage)),
      outlook_(ports.Write(topics::kOutlook)) {}

void CoverageModule::Cycle(double now_s) {
  constexpr double kLayerPeriodS = 0.5;
  views_.Update();
  if (const Sample<Corrections> corrections = corrections_.IfNew()) coverage_.Correct(*corrections);

  const Sample<Victims> victims = victims_.Latest();
  std::optional<View> last;
  for (const auto& cues : cues_.Drain(views_.poses())) {
    if (auto view =
            views_.At(cues->stamp_s, {cues->width, cues->height, cues->horizontal_fov_rad})) {
      coverage_.Add(*view, [&](Vec2 place) {
        return ShowsUnexplainedWarmth(*view, *cues, victims.value.get(), place);
      });
      last = std::move(view);
    }
  }
  if (!last) return;
  // That list is restated every second. The layer is corrected once, and then left to grow old.
  constexpr double kVictimsLifeS = 2.5;
  constexpr double kUnreadS = 0.5;  // Before its last write.
  const bool is_heeded = !victims || victims.AgeS(now_s) <= kVictimsLifeS;
  if (!is_heeded) coverage_.Forget(victims.stamp_s - kUnreadS);
  if (std::exchange(was_heeded_, is_heeded) && !is_heeded) layer_.Write(coverage_.Draw(*last));
  if (!is_heeded) return;
  if (now_s >= next_layer_s_) {
    layer_.Write(coverage_.Draw(*last));
    next_layer_s_ = kLayerPeriodS * (std::floor(now_s / kLayerPeriodS) + 1);
  }
  outlook_.Write(coverage_.LookAround(*last));
}

}  // namespace kelpie
