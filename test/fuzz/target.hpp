#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace kelpie::fuzz {

using Inputs = std::vector<std::string>;

// One parser. It may refuse an input with InputError or ProtocolError. Any other exception, a
// sanitizer's report, a hang or a large allocation is a finding.
struct Target {
  std::string_view name;
  void (*parse)(std::string_view input);
  Inputs (*seeds)();  // Sound inputs to start from.
};

std::vector<Target> TextTargets();
std::vector<Target> RecordingTargets();
std::vector<Target> WireTargets();
std::vector<Target> DeviceTargets();
std::vector<Target> StationTargets();

// An input may hold several files or packets. A separator survives mutation better than lengths do.
std::string Join(const Inputs& parts);
Inputs Split(std::string_view input, std::size_t least_parts = 1);

// For parsers that take a path.
std::filesystem::path AsFile(std::string_view bytes, std::string_view name = "input");

std::string SourceFile(std::string_view path);

inline void Expect(bool holds, const char* rule) {
  if (!holds) throw std::logic_error(rule);
}

}  // namespace kelpie::fuzz
