#pragma once

#include "schemas/messages/devices.hpp"

namespace kelpie {

// Whether `later` is `earlier` gone blind, or with all its ranges scaled: what no motion and no
// change of the scene does. `motion` is the robot's from the one to the other.
bool MisreadsRanges(const LaserScan& earlier, const LaserScan& later, const Pose2& motion);

}  // namespace kelpie
