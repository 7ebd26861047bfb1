#pragma once

#include <nlohmann/json.hpp>

#include "test/support/process.hpp"

namespace kelpie::test {

// The first seconds of a search of the house. Victim 1 is marked by the operator after 3 s, at
// (1, 0.5), and the note "gas smell" follows at (0.5, -0.5).
class RecordedMission {
 public:
  explicit RecordedMission(double duration_s);

  std::string folder() const { return scratch_ / "mission"; }
  std::string dump() const { return scratch_ / "mission/mission.mcap"; }

 private:
  ScratchDir scratch_;
};

// `kelpie robot` or `kelpie replay` on a free port, ready for clients.
class ServingKelpie : public Process {
 public:
  explicit ServingKelpie(std::vector<std::string> arguments);

  const std::string& endpoint() const { return endpoint_; }

  // Runs a client's command against it.
  Outcome Run(std::vector<std::string> arguments) const;

  // The buffer's value, once it has one.
  nlohmann::json Get(const std::string& buffer) const;

 private:
  std::string endpoint_;
};

nlohmann::json DumpInfo(const std::string& dump);

}  // namespace kelpie::test
