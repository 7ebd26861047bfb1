#include "servers/campaign/campaign_table.hpp"

#include <fmt/core.h>

namespace kelpie {
namespace {

constexpr std::string_view kCampaignRow =
    "| {:<24} | {:>8} | {:>8} | {:>7} | {:>9} | {:>4} | {:>13} |\n";

struct Tally {
  int missions = 0;
  int breached = 0;
  int home = 0;
  int false_victims = 0;
  std::optional<double> named_after_s;
  std::optional<double> stopped_after_s;

  void Add(const FaultOutcome& outcome) {
    constexpr double kHomeM = 1;
    ++missions;
    breached += outcome.Breaches().empty() ? 0 : 1;
    home += outcome.from_start_m <= kHomeM ? 1 : 0;
    false_victims += outcome.false_victims;
    named_after_s = std::max(named_after_s, outcome.named_after_s);
    stopped_after_s = std::max(stopped_after_s, outcome.stopped_after_s);
  }

  std::string Row(std::string_view label) const {
    const auto seconds = [](std::optional<double> time_s) {
      return time_s ? fmt::format("{:.1f}", *time_s) : "-";
    };
    return fmt::format(kCampaignRow, label, missions, breached, seconds(named_after_s),
                       seconds(stopped_after_s), home, false_victims);
  }
};

}  // namespace

std::string FormatCampaignTable(std::span<const CampaignEntry> entries) {
  std::string table = fmt::format(kCampaignRow, "fault", "missions", "breached", "named s",
                                  "stopped s", "home", "false victims");
  table += fmt::format("|{0:-<25}-|{0:-<9}:|{0:-<9}:|{0:-<8}:|{0:-<10}:|{0:-<5}:|{0:-<14}:|\n", "");
  Tally all;
  for (const Fault& fault : AllFaults()) {
    Tally tally;
    for (const auto& [mission, outcome] : entries) {
      if (mission.fault.Label() != fault.Label()) continue;
      tally.Add(outcome);
      all.Add(outcome);
    }
    if (tally.missions > 0) table += tally.Row(fault.Label());
  }
  return table + all.Row("all");
}

}  // namespace kelpie
