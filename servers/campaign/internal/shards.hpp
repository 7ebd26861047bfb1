#pragma once

// A campaign's results as files of JSON lines, one for each mission, which merge.

#include <cstdio>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "servers/campaign/campaign_table.hpp"

namespace kelpie {

// What all shards of one campaign share.
struct CampaignScope {
  static constexpr int kMostMissions = 100'000;

  std::uint64_t first = 1;
  int missions = 0;
  std::string fingerprint;
};

// Differs where the robot's options, the forced physics or the campaign's faults and rules do.
std::string FingerprintOf(const Configuration& configuration, const std::string& physics);

// The numbers of the shard "K/N", with K from 1 to N. They are dealt out four at a time, so that
// each shard has its share of the rigid ones. Throws InputError.
std::vector<std::uint64_t> MissionsOfShard(const CampaignScope& scope, const std::string& shard);

// Adds missions to a file as they end.
class ShardWriter {
 public:
  // Goes on with a file of the same campaign. Throws InputError for any other, and leaves it be.
  ShardWriter(const std::filesystem::path& path, CampaignScope scope);

  // What the file held already.
  const std::vector<CampaignEntry>& earlier() const { return earlier_; }

  // Safe from any thread.
  void Add(const CampaignEntry& entry);

 private:
  std::filesystem::path path_;
  CampaignScope scope_;
  std::vector<CampaignEntry> earlier_;
  std::mutex mutex_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

struct MergedShards {
  std::vector<CampaignEntry> entries;  // By number, each once.
  std::vector<std::string> errors;     // The lines that were left out, and why.
  std::vector<std::uint64_t> duplicates;
  std::vector<std::uint64_t> missing;
};

MergedShards MergeShards(const std::vector<std::string>& files);

// As in "1 to 4, 9". The numbers must be in order.
std::string NumbersInWords(const std::vector<std::uint64_t>& numbers);

}  // namespace kelpie
