#pragma once

#include <string>

#include "schemas/options/options.hpp"

namespace kelpie {

// Who hands in the objects file of the RoboCup Rescue Robot League.
struct LeagueEntry {
  std::string team;
  std::string country;
  std::string mission;

  void Declare(Options options) {
    options.Text("team", team, "With a team, the objects file is named as the league asks");
    options.Text("country", country, "The team's");
    options.Text("mission", mission, "As the judges call this run, such as Prelim1");
  }
};

}  // namespace kelpie
