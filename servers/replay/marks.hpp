#pragma once

#include "buffers/dump/dump.hpp"
#include "schemas/messages/dumps.hpp"

namespace kelpie {

// The moments at which another behaviour won, and at which a victim appeared or changed its state.
ReplayMarks FindMarks(Dump& dump);

}  // namespace kelpie
