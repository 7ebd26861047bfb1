#pragma once

// What makes an MCAP file a Kelpie dump. docs/dumps.md describes it.

#include <map>
#include <string>

namespace kelpie {

// Raised only for a change that would mislead an older reader. Every release reads all before it.
inline constexpr int kDumpFormatVersion = 1;

inline constexpr const char* kDumpFileName = "mission.mcap";

// What a dump says about its mission.
struct DumpPreamble {
  std::map<std::string, std::string> facts;
  std::string configuration;  // YAML.
};

namespace dump_format {
inline constexpr const char* kLibrary = "kelpie";
inline constexpr const char* kEncoding = "flatbuffer";
inline constexpr const char* kFactsRecord = "kelpie";
inline constexpr const char* kVersionKey = "format_version";
inline constexpr const char* kLossRecord = "kelpie.loss";
inline constexpr const char* kConfigurationAttachment = "configuration.yaml";
}  // namespace dump_format

}  // namespace kelpie
