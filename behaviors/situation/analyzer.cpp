#include "behaviors/situation/analyzer.hpp"

namespace kelpie {

std::vector<AnalyzerKind>& AnalyzerKinds() {
  static std::vector<AnalyzerKind> kinds{
      StaleSensorAnalyzer(),    MotionMismatchAnalyzer(), FrontLaserAnalyzer(),
      InclinedLaserAnalyzer(),  StuckAnalyzer(),          StalledMotorsAnalyzer(),
      TiltAnalyzer(),           VictimCueAnalyzer(),      RouteAnalyzer(),
      VanishingWallsAnalyzer(), MovingPeopleAnalyzer(),
  };
  return kinds;
}

}  // namespace kelpie
