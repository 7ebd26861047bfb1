// A person whom the robot has verified and whom the operator has not yet been asked about.

#include <set>

#include <fmt/core.h>

#include "behaviors/situation/analyzer.hpp"

namespace kelpie {
namespace {

struct VictimCueOptions {
  double news_s = 5;

  void Declare(Options options) {
    options.Number("news_s", news_s, {0.1, 600},
                   "How long after a find the robot still stops for it");
  }
};

class VictimCue : public Analyzer {
 public:
  explicit VictimCue(const VictimCueOptions& options) : options_(options) {}

  void Analyze(Situation& situation) override {
    if (!situation.victims) return;
    if (situation.waiting_victim_id != 0) asked_.insert(situation.waiting_victim_id);
    for (const Victim& victim : situation.victims->victims) {
      if (victim.id != situation.waiting_victim_id || victim.reviewed) continue;
      situation.detected_victim_id = victim.id;
      situation.Raise(flags::kVictimWaiting, 1, fmt::format("victim {}", victim.id));
      return;
    }
    for (const Victim& victim : situation.victims->victims) {
      if (victim.state != VictimState::confirmed || victim.reviewed || asked_.contains(victim.id) ||
          situation.now_s - victim.decided_s > options_.news_s) {
        continue;
      }
      situation.detected_victim_id = victim.id;
      situation.Raise(flags::kVictimDetected, 1,
                      fmt::format("victim {}, {:.1f} °C", victim.id, victim.temperature_c));
      return;
    }
  }

 private:
  VictimCueOptions options_;
  std::set<std::uint32_t> asked_;
};

}  // namespace

AnalyzerKind VictimCueAnalyzer() {
  return {"victim_cue",
          {{flags::kVictimDetected, 1}, {flags::kVictimWaiting, 1}},
          Configure<Analyzer, VictimCue, VictimCueOptions>};
}

}  // namespace kelpie
