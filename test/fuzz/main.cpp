// libFuzzer's entry points. FUZZ_TARGET names the parser; without it, the names are listed.
// FUZZ_CORPUS names a folder that is to get the seeds.

#include <cstdint>
#include <cstdlib>
#include <fstream>

#include <fmt/core.h>

#include "buffers/link/packet.hpp"
#include "schemas/support/input_error.hpp"
#include "test/fuzz/target.hpp"

namespace kelpie::fuzz {
namespace {

Target chosen;

void WriteSeeds(const std::filesystem::path& corpus) {
  int number = 0;
  for (const std::string& seed : chosen.seeds()) {
    chosen.parse(seed);  // A seed that is refused would lead nowhere, so let that throw.
    std::ofstream(corpus / fmt::format("seed-{}", ++number), std::ios::binary) << seed;
  }
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* name = std::getenv("FUZZ_TARGET");
  for (const auto& group :
       {TextTargets(), RecordingTargets(), WireTargets(), DeviceTargets(), StationTargets()}) {
    for (const Target& target : group) {
      if (name == nullptr) fmt::print("{}\n", target.name);
      if (name != nullptr && target.name == name) chosen = target;
    }
  }
  if (name == nullptr) std::exit(0);
  if (chosen.parse == nullptr) {
    fmt::print(stderr, "ERROR: there is no parser '{}'\n", name);
    std::exit(2);
  }
  if (const char* corpus = std::getenv("FUZZ_CORPUS")) WriteSeeds(corpus);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  chosen.parse({reinterpret_cast<const char*>(data), size});
  return 0;
} catch (const InputError&) {
  return 0;
} catch (const ProtocolError&) {
  return 0;
}

}  // namespace kelpie::fuzz
