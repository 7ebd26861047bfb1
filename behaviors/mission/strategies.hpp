#pragma once

// Ways to choose where to search next. Each gives nothing where the survey holds nothing for it.

#include <span>

#include "behaviors/mission/survey.hpp"

namespace kelpie {

struct CoverageSearchOptions {
  double leave_room_m = 3;
  double gain_m = 2;
  double least_yield = 6;

  void Declare(Options options);
};

// Goes for what the thermal camera has not seen, and finishes a room before it leaves, but for
// nooks that are not worth keeping the rooms ahead waiting. Those it visits last.
std::optional<Errand> ChooseByCoverage(const Survey& survey, const CoverageSearchOptions& options);

// Robbie's Exploration Transform: the cheapest way to any frontier.
std::optional<Errand> ChooseByFrontier(const Survey& survey);

// Hector's: the cheapest place that lies well away from the robot's trail, or else a frontier.
std::optional<Errand> ChooseByTrail(const Survey& survey, std::span<const Vec2> trail);

}  // namespace kelpie
