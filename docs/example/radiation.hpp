#pragma once

#include <fmt/core.h>

#include "behaviors/situation/analyzer.hpp"
#include "dose_rate.hpp"

namespace geiger {

inline constexpr std::string_view kRadiationFlag = "radiation";

// Turns the counter's readings into flags.
class Radiation : public kelpie::Analyzer {
 public:
  struct Settings {
    double limit = 100;

    void Declare(kelpie::Options options) {
      options.Number("limit", limit, {0, 1e6}, "The highest dose rate to enter, in µSv/h");
    }
  };

  static kelpie::AnalyzerKind Kind() {
    return {.name = "radiation",
            .raises = {{kRadiationFlag, 0.9}},
            .configure = kelpie::Configure<Analyzer, Radiation, Settings>,
            .reads = {kelpie::ExtraInput::Of(kDoseRate)}};
  }

  explicit Radiation(const Settings& settings) : settings_(settings) {}

  void Analyze(kelpie::Situation& situation) override {
    constexpr double kLifeS = 3;
    const kelpie::Sample<DoseRate> dose = situation.Extra(kDoseRate);
    if (dose.AgeS(situation.now_s) > kLifeS) {
      situation.Raise(kelpie::flags::kStaleSensor, 1, "the Geiger counter is silent");
    } else if (dose->usv_per_h > settings_.limit) {
      situation.Raise(kRadiationFlag, 1, fmt::format("{:.0f} µSv/h", dose->usv_per_h));
    }
  }

 private:
  Settings settings_;
};

}  // namespace geiger
