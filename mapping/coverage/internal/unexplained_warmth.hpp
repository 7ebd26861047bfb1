#pragma once

#include <span>

#include "mapping/views/view.hpp"
#include "schemas/messages/cues.hpp"
#include "schemas/messages/findings.hpp"

namespace kelpie {

// A lead can be put on the wrong wall and be dismissed there. So a wall that lies in line with
// warmth is not searched by that picture, unless a decided find at it can be that warmth's source.
bool ShowsUnexplainedWarmth(const View& view, const HeatCues& cues, std::span<const Victim> finds,
                            Vec2 place);

}  // namespace kelpie
