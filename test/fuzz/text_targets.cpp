// The files that people write or draw.

#include "schemas/messages/soundness.hpp"
#include "schemas/options/settings.hpp"
#include "schemas/support/input_error.hpp"
#include "sensors/pictures/photograph.hpp"
#include "sensors/pictures/thermal_table.hpp"
#include "sensors/sim/arena.hpp"
#include "servers/offline/moving_ai.hpp"
#include "test/fuzz/target.hpp"

namespace kelpie::fuzz {
namespace {

std::string Utf16(std::string_view ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : ascii) bytes += {letter, '\0'};
  return bytes;
}

// A base, a file that is laid over it, and an assignment.
void ParseSettings(std::string_view input) {
  const Inputs parts = Split(input, 3);
  Settings settings = Settings::Load(AsFile(parts[0]));
  settings.Overlay(Settings::Parse(parts[1], "layer"));
  if (!parts[2].empty()) settings.Set(parts[2]);
  Expect(!settings.ToYamlWithMeanings().empty(), "settings can be written");
}

Inputs SettingsSeeds() {
  return {Join({SourceFile("etc/robots/default.yaml"), "devices: {base: {a: 1}}", "x.y=[1, 2]"}),
          Utf16("a:\r\n  - 1e-2\r\n  - Yes\r\n"),
          "%YAML 1.2\n---\na: &a {b: [1, ~, 'c', \"\\u00e9\"]}\nd: *a\ne: |\n  f\n? g\n: !!str "
          "é\n...\n"};
}

// The arena, its floor plan and the plan's picture.
void ParseArena(std::string_view input) {
  const Inputs parts = Split(input, 3);
  const ArenaFiles files{.settings =
                             [&](const std::filesystem::path& path) {
                               return Settings::Parse(parts[path == "arena" ? 0 : 1], path);
                             },
                         .bytes = [&](const std::filesystem::path& /*path*/) { return parts[2]; }};
  Expect(IsSound(LoadArena("arena", Body{}, files).plan), "a floor plan is a sound grid");
}

Inputs ArenaSeeds() {
  const std::string plan = "image: p\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\nmode: scale\n";
  const std::string arena = R"(floor_plan: plan
start: {x: 1.5, y: 1.5, yaw: 0}
minutes: 2
victims: [{x: 1, y: 1, z: 0.6, yaw: 1, size_m: 0.2, temperature_c: 33, moves: yes}]
codes: [{kind: qr, text: a, x: 1, y: 1, yaw: 0}]
people: [{x: 1, y: 1, to: {x: 2, y: 2}, arrives_s: 1, leaves_s: 2}]
terrain:
- {kind: stairs, x: 1, y: 1, yaw: 0, length_m: 1, width_m: 1, height_m: 0.1, steps: 2}
- {kind: stepfield, x: 2, y: 2, length_m: 0.5, width_m: 0.5, height_m: 0.05}
- {kind: overhang, x: 1, y: 2, length_m: 1, width_m: 1, height_m: 1}
)";
  return {Join({arena, plan, "P5 3 3 255\n" + std::string(9, '\xFE')}),
          Join({arena, plan, "P2\n# A room\n3 3 9\n0 9 0 9 9 9 0 9 0\n"})};
}

void ParsePhotograph(std::string_view input) {
  const Raster raster = ReadPhotograph(AsFile(input));
  Expect(std::ssize(raster.bytes) == std::int64_t{raster.width} * raster.height, "no pixel lacks");
}

Inputs PhotographSeeds() {
  const Bytes jpeg = EncodeJpeg(Raster{.width = 8, .height = 8, .bytes = Bytes(64, 9)}, 50);
  return {SourceFile("etc/arenas/test_course_plan.png"), "P2 2 2 9 0 1 2 3\n", "P5 2 1 255\nab",
          std::string(jpeg.begin(), jpeg.end())};
}

void ParseThermalTable(std::string_view input) {
  for (const ThermalImage& frame : ReadThermalTable(AsFile(input))) {
    Expect(IsSound(frame), "a frame is sound");
  }
}

Inputs ThermalTableSeeds() {
  std::string frame = "20";
  for (int pixel = 1; pixel < 64; ++pixel) frame += ",21.5";
  return {frame + '\n' + frame, "a;b\n1,5;2\n\"3\";4\n5;6\n7;8\n",
          Utf16("1\t2\r\n3\t4\r\n5\t6\r\n7\t8")};
}

void ParseMovingAi(std::string_view input) {
  const Inputs parts = Split(input, 2);
  const MovingAiMap map = ReadMovingAiMap(AsFile(parts[0]));
  for (const MovingAiScenario& scenario : ReadMovingAiScenarios(AsFile(parts[1]), map)) {
    Expect(map.frame.Contains(scenario.start) && map.frame.Contains(scenario.goal),
           "a scenario lies on its map");
  }
}

Inputs MovingAiSeeds() {
  return {Join({"type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n",
                "version 1\n0\tm\t3\t2\t0\t0\t2\t0\t4\n"})};
}

}  // namespace

std::vector<Target> TextTargets() {
  return {{"settings", ParseSettings, SettingsSeeds},
          {"arena", ParseArena, ArenaSeeds},
          {"photograph", ParsePhotograph, PhotographSeeds},
          {"thermal_table", ParseThermalTable, ThermalTableSeeds},
          {"moving_ai", ParseMovingAi, MovingAiSeeds}};
}

}  // namespace kelpie::fuzz
