#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "behaviors/situation/extra_input.hpp"
#include "behaviors/situation/situation.hpp"

namespace kelpie {

// Looks at one aspect of what the robot senses, every cycle, and raises flags.
class Analyzer {
 public:
  virtual ~Analyzer() = default;
  virtual void Analyze(Situation& situation) = 0;
};

// A flag's name with a priority from 0 to 1.
struct FlagPriority {
  std::string_view flag;
  double priority = 0;
};

using AnalyzerFactory = std::function<std::unique_ptr<Analyzer>()>;

struct AnalyzerKind {
  std::string name;
  std::vector<FlagPriority> raises;  // With the flags' default priorities.
  std::function<AnalyzerFactory(Options)> configure;
  std::vector<ExtraInput> reads;  // For Situation::Extra().
};

// For a kind's `configure`: declares `Settings` and makes a `Made` of them.
template <class Base, class Made, class Settings>
std::function<std::unique_ptr<Base>()> Configure(Options options) {
  Settings settings;
  settings.Declare(options);
  return [settings] { return std::make_unique<Made>(settings); };
}

// Every analyzer, in the order in which they run. A program of your own may add to the list before
// it loads a configuration.
std::vector<AnalyzerKind>& AnalyzerKinds();

AnalyzerKind FrontLaserAnalyzer();
AnalyzerKind InclinedLaserAnalyzer();
AnalyzerKind MotionMismatchAnalyzer();
AnalyzerKind MovingPeopleAnalyzer();
AnalyzerKind RouteAnalyzer();
AnalyzerKind StaleSensorAnalyzer();
AnalyzerKind StalledMotorsAnalyzer();
AnalyzerKind StuckAnalyzer();
AnalyzerKind TiltAnalyzer();
AnalyzerKind VanishingWallsAnalyzer();
AnalyzerKind VictimCueAnalyzer();

}  // namespace kelpie
