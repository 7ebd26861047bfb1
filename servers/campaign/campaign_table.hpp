#pragma once

#include <span>
#include <string>

#include "servers/campaign/faulty_mission.hpp"

namespace kelpie {

struct CampaignEntry {
  FaultyMission mission;
  FaultOutcome outcome;
};

// A Markdown table with a row for each fault that was met. A mission counts under each of its
// faults, and once under "all".
std::string FormatCampaignTable(std::span<const CampaignEntry> entries);

// A few lines on the whole: what was tried, each kind of breach, and the slowest stop.
std::string FormatCampaignSummary(std::span<const CampaignEntry> entries);

// One line on a mission, with the time and place of each breach.
std::string DescribeMission(const CampaignEntry& entry);

}  // namespace kelpie
