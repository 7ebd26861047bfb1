#pragma once

// What a scan has not looked at, although it lies within the sweep: a beam that failed, as behind
// a smear on the laser's window, says nothing of what is in its way.

#include "schemas/messages/devices.hpp"

namespace kelpie {

// Whether enough beams work to trust the scan. A covered or dazzled laser fails most of them.
bool IsUsable(const LaserScan& scan);

// Whether the beam towards this bearing has failed, and its neighbours too. One alone is noise.
bool IsBlindTowards(const LaserScan& scan, double bearing_rad);

// The widest unbroken sector of such bearings within 45° of straight ahead.
double WidestBlindSectorAheadRad(const LaserScan& scan);

}  // namespace kelpie
