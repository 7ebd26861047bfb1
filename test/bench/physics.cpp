// How many times faster than real time each physics runs, with no device and no controller.

#include <ctime>

#include <fmt/core.h>

#include "test/sensors/physics/driver.hpp"

namespace kelpie::test {
namespace {

// While it drives in a circle.
double TimesRealTime(const std::vector<TerrainPiece>& pieces, const SimulatorOptions& options) {
  constexpr double kDurationS = 60;
  Arena arena = Hall(pieces);
  arena.start = {3.5, 2, -kPi / 2};
  Driver driver(std::move(arena), options);
  driver.LowerFlippers();
  const std::clock_t start = std::clock();
  driver.Drive({0.25, 0.5}, kDurationS);
  return kDurationS * CLOCKS_PER_SEC / static_cast<double>(std::clock() - start);
}

void PrintSpeeds(std::string_view ground, const std::vector<TerrainPiece>& pieces) {
  fmt::print("{:10} {:9.0f} {:9.0f} {:9.0f}\n", ground, TimesRealTime(pieces, {}),
             TimesRealTime(pieces, kTracked), TimesRealTime(pieces, kWheeled));
}

}  // namespace
}  // namespace kelpie::test

int main() {
  using Kind = kelpie::TerrainPiece::Kind;
  using kelpie::test::Across;
  using kelpie::test::PrintSpeeds;
  fmt::print("{:10} {:>9} {:>9} {:>9}\n", "", "kinematic", "tracked", "wheeled");
  PrintSpeeds("level", {});
  PrintSpeeds("ramp", {Across(Kind::ramp, 2, 6, 0.5)});
  PrintSpeeds("stepfield", {Across(Kind::stepfield, 0, 8, 0.04)});
}
