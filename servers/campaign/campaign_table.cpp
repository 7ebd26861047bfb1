#include "servers/campaign/campaign_table.hpp"

#include <map>

#include <fmt/format.h>

namespace kelpie {
namespace {

constexpr std::string_view kCampaignRow =
    "| {:<24} | {:>8} | {:>8} | {:>7} | {:>9} | {:>4} | {:>13} | {:>14} | {:>7} |\n";

// Also for an outcome that was made without them.
std::vector<FaultResponse> ResponsesOf(const CampaignEntry& entry) {
  std::vector<FaultResponse> responses = entry.outcome.responses;
  responses.resize(entry.mission.Faults().size(),
                   {.named_after_s = entry.outcome.named_after_s,
                    .stopped_after_s = entry.outcome.stopped_after_s});
  return responses;
}

bool IsExcused(const FaultResponse& response) {
  return !response.had_to_be_named && !response.named_after_s;
}

struct Tally {
  int missions = 0;
  int breached = 0;
  int home = 0;
  int false_victims = 0;
  int excused = 0;
  std::optional<double> named_after_s;
  std::optional<double> stopped_after_s;
  std::optional<double> zero_command_after_s;

  void Add(const FaultOutcome& outcome) {
    constexpr double kHomeM = 1;
    ++missions;
    breached += outcome.Breaches().empty() ? 0 : 1;
    home += outcome.from_start_m <= kHomeM ? 1 : 0;
    false_victims += outcome.false_victims;
  }

  void Add(const FaultResponse& response) {
    excused += IsExcused(response) ? 1 : 0;
    named_after_s = std::max(named_after_s, response.named_after_s);
    stopped_after_s = std::max(stopped_after_s, response.stopped_after_s);
    zero_command_after_s = std::max(zero_command_after_s, response.zero_command_after_s);
  }

  std::string Row(std::string_view label) const {
    const auto seconds = [](std::optional<double> time_s, int decimals) {
      return time_s ? fmt::format("{:.{}f}", *time_s, decimals) : "-";
    };
    return fmt::format(kCampaignRow, label, missions, breached, seconds(named_after_s, 1),
                       seconds(stopped_after_s, 1), home, false_victims,
                       seconds(zero_command_after_s, 2), excused);
  }
};

// Of the faults for which `counts(fault)` holds. Empty where there was none.
template <class Counts>
std::string SlowestStop(std::span<const CampaignEntry> entries, std::string_view cause,
                        Counts counts) {
  std::optional<double> longest_s;
  std::string where;
  for (const CampaignEntry& entry : entries) {
    const std::vector<PlannedFault> faults = entry.mission.Faults();
    const std::vector<FaultResponse> responses = ResponsesOf(entry);
    for (std::size_t i = 0; i < faults.size(); ++i) {
      const std::optional<double> after_s = responses[i].zero_command_after_s;
      if (!counts(faults[i].fault) || after_s <= longest_s) continue;
      longest_s = after_s;
      where = fmt::format("mission {}, {}", entry.mission.seed, faults[i].fault.Label());
    }
  }
  if (!longest_s) return "";
  return fmt::format("Longest from {} to a zero command: {:.2f} s ({}).\n", cause, *longest_s,
                     where);
}

std::string SlowestStops(std::span<const CampaignEntry> entries) {
  const std::string lost =
      SlowestStop(entries, "losing a sensor that driving needs",
                  [](const Fault& fault) { return fault.LosesDrivingSensor(); });
  return (lost.empty() ? "No mission lost a sensor that driving needs.\n" : lost) +
         SlowestStop(entries, "losing the depth camera",
                     [](const Fault& fault) { return fault.part == "depth_camera"; }) +
         SlowestStop(entries, "a sensor's first lie, standing time included,",
                     [](const Fault& fault) { return fault.shows != Fault::Shows::by_itself; });
}

}  // namespace

std::string FormatCampaignTable(std::span<const CampaignEntry> entries) {
  std::map<std::string, Tally> tallies;
  Tally all;
  for (const CampaignEntry& entry : entries) {
    all.Add(entry.outcome);
    const std::vector<PlannedFault> faults = entry.mission.Faults();
    const std::vector<FaultResponse> responses = ResponsesOf(entry);
    for (std::size_t i = 0; i < faults.size(); ++i) {
      Tally& tally = tallies[faults[i].fault.Label()];
      tally.Add(entry.outcome);
      tally.Add(responses[i]);
      all.Add(responses[i]);
    }
  }
  std::string table =
      fmt::format(kCampaignRow, "fault", "missions", "breached", "named s", "stopped s", "home",
                  "false victims", "zero command s", "excused");
  table += fmt::format(
      "|{0:-<25}-|{0:-<9}:|{0:-<9}:|{0:-<8}:|{0:-<10}:|{0:-<5}:|{0:-<14}:|{0:-<15}:|{0:-<8}:|\n",
      "");
  for (const auto& [label, tally] : tallies) table += tally.Row(label);
  return table + all.Row("all");
}

std::string FormatCampaignSummary(std::span<const CampaignEntry> entries) {
  int rigid = 0;
  int pairs = 0;
  int complete = 0;
  std::map<std::string, std::vector<std::uint64_t>> breached;
  for (const auto& [mission, outcome] : entries) {
    rigid += mission.physics == "rigid" ? 1 : 0;
    pairs += mission.second ? 1 : 0;
    complete += outcome.called_complete ? 1 : 0;
    for (const std::string& breach : outcome.Breaches()) breached[breach].push_back(mission.seed);
  }
  std::string summary =
      fmt::format("Missions: {}. Rigid: {}. With two faults: {}. Searches called complete: {}.\n",
                  entries.size(), rigid, pairs, complete);
  summary += SlowestStops(entries);
  for (const auto& [breach, numbers] : breached) {
    summary += fmt::format("Breach, {}: mission {}.\n", breach, fmt::join(numbers, ", "));
  }
  return summary;
}

std::string DescribeMission(const CampaignEntry& entry) {
  const auto& [mission, outcome] = entry;
  std::string line = fmt::format("mission {} in {}", mission.seed, mission.arena);
  if (!mission.physics.empty()) line += ", " + mission.physics;
  const std::vector<PlannedFault> faults = mission.Faults();
  const std::vector<FaultResponse> responses = ResponsesOf(entry);
  for (std::size_t i = 0; i < faults.size(); ++i) {
    const auto& [fault, spell] = faults[i];
    line += fmt::format(", {} from {:.1f} to {:.1f} s{}", fault.Label(), spell.from_s,
                        spell.until_s, IsExcused(responses[i]) ? " (no chance to show)" : "");
  }
  const std::vector<std::string> breaches = outcome.Breaches();
  line += breaches.empty() ? ": held"
                           : fmt::format(": {} [{}]", fmt::join(breaches, ", "),
                                         fmt::join(outcome.incidents, "; "));
  return fmt::format("{} ({})", line, outcome.last_status);
}

}  // namespace kelpie
