#include "mapping/coverage/coverage_module.hpp"

#include <algorithm>
#include <utility>

#include "mapping/coverage/internal/unexplained_warmth.hpp"

namespace kelpie {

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
        return victims && ShowsUnexplainedWarmth(*view, *cues, victims->victims, place);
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
