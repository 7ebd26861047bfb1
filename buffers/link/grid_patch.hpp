#pragma once

#include "buffers/link/packet.hpp"

namespace kelpie {

// What turns `before` into `after`. For a first grid, `before` is an empty one.
wire::GridPatchT MakeGridPatch(const Grid& before, const Grid& after);

// Throws ProtocolError where the patch is unsound.
Grid ApplyGridPatch(const Grid& before, const wire::GridPatchT& patch);

}  // namespace kelpie
