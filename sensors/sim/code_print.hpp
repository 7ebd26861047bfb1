#pragma once

#include <vector>

#include "sensors/sim/arena.hpp"

namespace kelpie {

// A code as it comes out of a printer: a square of cells, with the white margin that readers need.
struct CodePrint {
  int cells = 0;            // Along one side, margins included.
  int margin = 0;           // Cells of it on each side.
  std::vector<bool> black;  // Row by row, from the top.
};

// An AprilTag is of the league's family, Standard41h12. Throws InputError where no code of that
// kind can hold the text.
CodePrint PrintCode(PrintedCode::Kind kind, const std::string& text);

}  // namespace kelpie
