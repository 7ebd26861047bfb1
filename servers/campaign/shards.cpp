#include "servers/campaign/internal/shards.hpp"

#include <charconv>
#include <cstring>
#include <fstream>
#include <map>
#include <set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <sys/file.h>
#include <unistd.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {
namespace {

using ShardJson = nlohmann::ordered_json;

constexpr std::string_view kLineStart = R"({"mission":)";

// Each of these names the fields once, for writing and for reading.
void VisitFields(auto& outcome, auto visit) {
  visit("contacts", outcome.contacts);
  visit("falls", outcome.falls);
  visit("ran_away", outcome.ran_away);
  visit("victims_lost", outcome.victims_lost);
  visit("victims_misplaced", outcome.victims_misplaced);
  visit("victims_missed", outcome.victims_missed);
  visit("called_complete", outcome.called_complete);
  visit("false_victims", outcome.false_victims);
  visit("from_start_m", outcome.from_start_m);
  visit("last_status", outcome.last_status);
  visit("incidents", outcome.incidents);
}

void VisitTimes(auto& response, auto visit) {
  visit("named_after_s", response.named_after_s);
  visit("zero_command_after_s", response.zero_command_after_s);
  visit("stopped_after_s", response.stopped_after_s);
}

std::string FormatShardLine(const CampaignEntry& entry, const CampaignScope& scope) {
  const auto& [mission, outcome] = entry;
  ShardJson line{{"mission", mission.seed},
                 {"arena", mission.arena},
                 {"physics", mission.physics},
                 {"breaches", outcome.Breaches()}};
  const std::vector<PlannedFault> faults = mission.Faults();
  for (std::size_t i = 0; i < faults.size(); ++i) {
    ShardJson fault{{"fault", faults[i].fault.Label()},
                    {"from_s", faults[i].spell.from_s},
                    {"until_s", faults[i].spell.until_s},
                    {"had_to_be_named", outcome.responses.at(i).had_to_be_named}};
    VisitTimes(outcome.responses[i], [&](const char* key, std::optional<double> time_s) {
      fault[key] = time_s ? ShardJson(*time_s) : nullptr;
    });
    line["faults"].push_back(fault);
  }
  VisitFields(outcome, [&](const char* key, const auto& value) { line[key] = value; });
  line["campaign"] = {
      {"first", scope.first}, {"missions", scope.missions}, {"fingerprint", scope.fingerprint}};
  return line.dump(-1, ' ', false, ShardJson::error_handler_t::replace) + '\n';
}

struct ShardLine {
  CampaignEntry entry;
  CampaignScope scope;
};

ShardLine ReadShardLine(const ShardJson& line) {
  const ShardJson& campaign = line.at("campaign");
  const CampaignScope scope{campaign.at("first"), campaign.at("missions"),
                            campaign.at("fingerprint")};
  FaultyMission mission = DrawFaultyMission(line.at("mission"));
  if (scope.missions < 1 || scope.missions > CampaignScope::kMostMissions ||
      mission.seed - scope.first >= static_cast<std::uint64_t>(scope.missions)) {
    throw InputError("is damaged: its mission is not among those of its campaign");
  }
  line.at("physics").get_to(mission.physics);
  FaultOutcome outcome;
  VisitFields(outcome, [&](const char* key, auto& value) { line.at(key).get_to(value); });
  for (const PlannedFault& planned : mission.Faults()) {
    const ShardJson& faults = line.at("faults");
    if (faults.size() != mission.Faults().size() ||
        faults.at(outcome.responses.size()).at("fault") != planned.fault.Label()) {
      throw InputError("is from a Kelpie in which that number is another mission");
    }
    const ShardJson& fault = faults.at(outcome.responses.size());
    FaultResponse& response = outcome.responses.emplace_back();
    response.had_to_be_named = fault.at("had_to_be_named");
    VisitTimes(response, [&](const char* key, std::optional<double>& time_s) {
      if (!fault.at(key).is_null()) time_s = fault.at(key).get<double>();
    });
  }
  outcome.named_after_s = outcome.responses.front().named_after_s;
  outcome.stopped_after_s = outcome.responses.front().stopped_after_s;
  if (line.at("breaches").get<std::vector<std::string>>() != outcome.Breaches()) {
    throw InputError("is damaged: its breaches do not follow from its figures");
  }
  return {{mission, outcome}, scope};
}

// Throws InputError, which begins with `where`.
ShardLine ParseShardLine(const std::string& text, const std::string& where) {
  try {
    return ReadShardLine(ShardJson::parse(text));
  } catch (const ShardJson::exception&) {
    throw InputError(where, "is cut off, damaged or no mission's result");
  } catch (const InputError& error) {
    throw InputError(where, error.what());
  }
}

std::optional<int> ParseCount(std::string_view text) {
  int count = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), count);
  return error == std::errc{} && end == text.end() ? std::optional(count) : std::nullopt;
}

class ShardMerger {
 public:
  void Read(const std::string& file) {
    std::ifstream lines(file);
    std::error_code unreadable;
    if (!lines || std::filesystem::is_directory(file, unreadable)) {
      merged_.errors.push_back(file + ": cannot be read");
      return;
    }
    int number = 0;
    for (std::string text; std::getline(lines, text);) {
      const std::string where = fmt::format("{}:{}", file, ++number);
      try {
        if (!text.empty()) Add(ParseShardLine(text, where), where);
      } catch (const InputError& error) {
        merged_.errors.emplace_back(error.what());
      }
    }
  }

  MergedShards Conclude() {
    std::set<std::uint64_t> missing;
    for (const auto& [first, missions] : ranges_) {
      for (int i = 0; i < missions; ++i) {
        if (!known_.contains(first + i)) missing.insert(first + i);
      }
    }
    merged_.missing.assign(missing.begin(), missing.end());
    merged_.duplicates.assign(duplicates_.begin(), duplicates_.end());
    for (const auto& [number, known] : known_) merged_.entries.push_back(known.entry);
    return merged_;
  }

 private:
  struct Known {
    CampaignEntry entry;
    std::string where;
  };

  void Add(const ShardLine& line, const std::string& where) {
    if (known_.empty()) {
      fingerprint_ = line.scope.fingerprint;
      first_line_ = where;
    }
    if (line.scope.fingerprint != fingerprint_) {
      throw InputError(where, "ran with another configuration than " + first_line_);
    }
    ranges_.emplace(line.scope.first, line.scope.missions);
    const std::uint64_t number = line.entry.mission.seed;
    const auto [known, is_new] = known_.emplace(number, Known{line.entry, where});
    if (is_new) return;
    duplicates_.insert(number);
    if (FormatShardLine(known->second.entry, {}) != FormatShardLine(line.entry, {})) {
      throw InputError(where, fmt::format("has another result for mission {} than {}", number,
                                          known->second.where));
    }
  }

  MergedShards merged_;
  std::string fingerprint_;
  std::string first_line_;
  std::map<std::uint64_t, Known> known_;
  std::set<std::uint64_t> duplicates_;
  std::set<std::pair<std::uint64_t, int>> ranges_;
};

}  // namespace

std::string FingerprintOf(const Configuration& configuration, const std::string& physics) {
  std::string text = configuration.yaml + physics;
  for (const Fault& fault : AllFaults()) {
    text += fmt::format("\n{} {} {} {} {}", fault.Label(), fault.named_by, fault.stop_within_s,
                        static_cast<int>(fault.duty), static_cast<int>(fault.shows));
  }
  return fmt::format("{:016x}", Random(0, text).Bits());
}

std::vector<std::uint64_t> MissionsOfShard(const CampaignScope& scope, const std::string& shard) {
  const std::size_t slash = std::min(shard.find('/'), shard.size());
  const std::optional<int> index = ParseCount(std::string_view(shard).substr(0, slash));
  const std::optional<int> count =
      ParseCount(std::string_view(shard).substr(std::min(slash + 1, shard.size())));
  if (!index || !count || *index < 1 || *index > *count) {
    throw InputError("--shard", "must be K/N with K from 1 to N, not '" + shard + "'");
  }
  std::vector<std::uint64_t> numbers;
  for (int i = 0; i < scope.missions; ++i) {
    if (i / 4 % *count == *index - 1) numbers.push_back(scope.first + i);
  }
  return numbers;
}

ShardWriter::ShardWriter(const std::filesystem::path& path, CampaignScope scope)
    : path_(path), scope_(std::move(scope)), file_(std::fopen(path.c_str(), "ae"), std::fclose) {
  if (!file_) {
    throw InputError(path, "cannot be written: " + std::generic_category().message(errno));
  }
  if (!std::filesystem::is_regular_file(path)) return;
  if (flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(path, "is being written by another shard: give each its own --out");
  }
  std::ifstream lines(path);
  std::uintmax_t whole_bytes = 0;
  int number = 0;
  for (std::string text; std::getline(lines, text);) {
    const std::string where = fmt::format("{}:{}", path.string(), ++number);
    if (lines.eof()) {  // It has no end of line.
      if (!text.starts_with(kLineStart) && !kLineStart.starts_with(text)) {
        throw InputError(where, "is no mission's result");
      }
      std::filesystem::resize_file(path, whole_bytes);  // That mission runs again.
      break;
    }
    const ShardLine line = ParseShardLine(text, where);
    if (line.scope.fingerprint != scope_.fingerprint) {
      throw InputError(where, "ran with another configuration: give this run its own --out");
    }
    earlier_.push_back(line.entry);
    whole_bytes += text.size() + 1;
  }
}

void ShardWriter::Add(const CampaignEntry& entry) {
  const std::string line = FormatShardLine(entry, scope_);
  const std::scoped_lock lock(mutex_);
  if (std::fputs(line.c_str(), file_.get()) == EOF || std::fflush(file_.get()) != 0) {
    throw std::system_error(errno, std::generic_category(), path_.string());
  }
  fdatasync(fileno(file_.get()));  // A pipe refuses this, and needs none.
}

MergedShards MergeShards(const std::vector<std::string>& files) {
  ShardMerger merger;
  for (const std::string& file : files) merger.Read(file);
  return merger.Conclude();
}

std::string NumbersInWords(const std::vector<std::uint64_t>& numbers) {
  std::vector<std::string> runs;
  for (std::size_t from = 0, to = 0; from < numbers.size(); from = ++to) {
    while (to + 1 < numbers.size() && numbers[to + 1] == numbers[to] + 1) ++to;
    runs.push_back(from == to ? fmt::to_string(numbers[from])
                              : fmt::format("{} to {}", numbers[from], numbers[to]));
  }
  return fmt::to_string(fmt::join(runs, ", "));
}

}  // namespace kelpie
