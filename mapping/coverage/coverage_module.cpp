#include "mapping/coverage/coverage_module.hpp"

namespace kelpie {

CoverageModule::CoverageModule(Ports& ports, const CoverageOptions& options)
    : coverage_(options),
      views_(ports),
      cues_(ports.ReadAll(topics::kHeatCues)),
      corrections_(ports.Read(topics::kCorrections)),
      layer_(ports.Write(topics::kCoverage)),
      outlook_(ports.Write(topics::kOutlook)) {}

void CoverageModule::Cycle(double now_s) {
  constexpr double kLayerPeriodS = 0.5;
  views_.Update();
  if (const Sample<Corrections> corrections = corrections_.IfNew()) coverage_.Correct(*corrections);

  std::optional<View> last;
  for (const auto& cues : cues_.Drain(views_.poses())) {
    if (auto view =
            views_.At(cues->stamp_s, {cues->width, cues->height, cues->horizontal_fov_rad})) {
      coverage_.Add(*view);
      last = std::move(view);
    }
  }
  if (!last) return;
  if (now_s >= next_layer_s_) {
    layer_.Write(coverage_.Draw(*last));
    next_layer_s_ = kLayerPeriodS * (std::floor(now_s / kLayerPeriodS) + 1);
  }
  outlook_.Write(coverage_.LookAround(*last));
}

}  // namespace kelpie
