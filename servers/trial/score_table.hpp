#pragma once

#include <span>
#include <string>

#include "servers/trial/score.hpp"

namespace kelpie {

struct LabelledScore {
  std::string label;
  Score score;
};

// A Markdown table with a row for each trial and one for their mean.
std::string FormatScoreTable(std::span<const LabelledScore> trials);

}  // namespace kelpie
