#pragma once

#include <span>
#include <string>

#include "servers/campaign/faulty_mission.hpp"

namespace kelpie {

struct CampaignEntry {
  FaultyMission mission;
  FaultOutcome outcome;
};

// A Markdown table with a row for each fault that was met.
std::string FormatCampaignTable(std::span<const CampaignEntry> entries);

}  // namespace kelpie
