#include "behaviors/selector/behavior.hpp"

namespace kelpie {

std::vector<BehaviorKind>& BehaviorKinds() {
  static std::vector<BehaviorKind> kinds{
      ObstacleAvoidanceBehavior(), VictimFoundBehavior(),    HoldBehavior(),
      BackOffBehavior(),           LargestOpeningBehavior(), MotionPlannerBehavior(),
  };
  return kinds;
}

}  // namespace kelpie
