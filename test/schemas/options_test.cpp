#include <catch2/catch.hpp>

#include "schemas/options/settings.hpp"
#include "schemas/support/input_error.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

using Catch::Contains;

struct Lamp {
  double power_w = 5;
  int count = 1;
  bool on = false;
  std::vector<std::string> colors{"white"};
};

Lamp ReadLamp(Settings& settings) {
  Lamp lamp;
  Options options = settings.root().Section("lamp");
  options.Number("power_w", lamp.power_w, {0, 10}, "Power");
  options.Integer("count", lamp.count, {1, 4}, "How many");
  options.Flag("on", lamp.on, "Lit at the start");
  options.Texts("colors", lamp.colors, "Colours");
  settings.RejectUnknownKeys();
  return lamp;
}

Lamp ReadLamp(const std::string& yaml) {
  Settings settings = Settings::Parse(yaml, "lamp.yaml");
  return ReadLamp(settings);
}

TEST_CASE("An option keeps its default unless the file gives it") {
  const Lamp lamp = ReadLamp("lamp: {power_w: 1e-2, on: Yes}");
  CHECK(lamp.power_w == 0.01);
  CHECK(lamp.on);
  CHECK(lamp.count == 1);
  CHECK(lamp.colors == std::vector<std::string>{"white"});
}

TEST_CASE("A bad value is refused with its file, line and cause") {
  CHECK(ReadLamp("lamp:\n  power_w: 10").power_w == 10);
  CHECK_THROWS_WITH(ReadLamp("lamp:\n  power_w: 10.5"),
                    "lamp.yaml:2: lamp.power_w must be from 0 to 10, not 10.5");
  CHECK_THROWS_WITH(ReadLamp("lamp:\n  power_w: 0,5"), Contains("with a decimal point"));
  CHECK_THROWS_WITH(ReadLamp("lamp:\n  power_w: nan"), Contains("must be a number"));
  CHECK_THROWS_WITH(ReadLamp("lamp:\n  power_w:"), Contains(":2: lamp.power_w has no value"));
  CHECK_THROWS_WITH(ReadLamp("lamp:\n  count: 1.5"), Contains("whole number"));
  CHECK_THROWS_WITH(ReadLamp("lamp:\n  on: maybe"), Contains("true or false"));
  CHECK_THROWS_WITH(ReadLamp("lamp: 3"), Contains("must hold keys"));
  CHECK_THROWS_WITH(ReadLamp("lamp:\n  on: no\n  on: yes"), Contains(":3: lamp.on is given twice"));
  CHECK_THROWS_WITH(ReadLamp("lamp:\n\ton: no"), Contains(":2: is indented by a tab"));
  CHECK_THROWS_WITH(ReadLamp("lamp: {on: no"), Contains("not valid YAML"));
  CHECK_THROWS_WITH(ReadLamp("a:\n- {x: 1\n- {x: 2}"), Contains(":2: has a bracket that is never"));
}

TEST_CASE("A key that nobody reads is an error that suggests the right one") {
  CHECK_THROWS_WITH(ReadLamp("lamp:\n\n  powr_w: 1"),
                    "lamp.yaml:3: lamp.powr_w is not a known key; did you mean 'power_w'?");
  CHECK_THROWS_WITH(ReadLamp("lamp: {power: 1}"), Contains("did you mean 'power_w'"));
  CHECK_THROWS_WITH(ReadLamp("lamp: {brightness: 1}"), Contains("here belong: power_w, count"));
}

TEST_CASE("What editors and web pages slip into YAML is named") {
  CHECK_THROWS_WITH(ReadLamp("lamp:\n\u00A0 on: no"), Contains(":2: has a no-break space"));
  CHECK_THROWS_WITH(ReadLamp("lamp:\n  on:\u00A0no"), Contains(":2: has a no-break space"));
  CHECK_THROWS_WITH(ReadLamp("```yaml\nlamp:\n```"), Contains(":1: is a Markdown fence"));
  CHECK_THROWS_WITH(ReadLamp("lamp:\n  colors: [gr\xFCn]"), Contains(":2: is in an old code page"));
  CHECK_THROWS_WITH(ReadLamp("lamp:\n---\nlamp:"), Contains(":3: begins a second YAML document"));
  CHECK(ReadLamp("# Gr\xFCn:\u00A0\nlamp: {colors: [grün\u00A02]}\n---\n").colors.at(0) ==
        "grün\u00A02");
}

TEST_CASE("An alias repeats its anchor, and a fault in it is named where it is used") {
  Settings settings = Settings::Parse("old: &a {count: 2, colors: [red]}\nlamp: *a", "file");
  CHECK(settings.root().Section("lamp").Keys() == std::vector<std::string>{"count", "colors"});
  CHECK(ReadLamp("lamp: {count: &n 3, power_w: *n}").power_w == 3);
  CHECK_THROWS_WITH(ReadLamp("old: &a {count: 9}\nlamp: *a"), Contains(":2: lamp.count must be"));
}

TEST_CASE("Aliases cannot unfold a small file without end") {
  CHECK_THROWS_WITH(ReadLamp("a: &a [*a]"), Contains("nested"));
  std::string yaml = "k0: &k0 [1, 1, 1, 1]\n";
  for (int level = 1; level < 20; ++level) {
    const std::string below = "*k" + std::to_string(level - 1) + ", ";
    const std::string key = "k" + std::to_string(level);
    yaml.append(key).append(": &").append(key).append(" [");
    yaml.append(below).append(below).append(below).append("]\n");
  }
  CHECK_THROWS_WITH(ReadLamp(yaml), Contains("beyond 100000 values"));
}

TEST_CASE("An assignment beats a file, which beats the base") {
  Settings settings = Settings::Parse("lamp: {power_w: 1, count: 2, on: true}", "base");
  settings.Overlay(Settings::Parse("lamp: {power_w: 2, count: 3}", "file"));
  settings.Set("lamp.power_w=3");
  settings.Set("lamp.colors=[red, green]");
  const Lamp lamp = ReadLamp(settings);
  CHECK(lamp.power_w == 3);
  CHECK(lamp.count == 3);
  CHECK(lamp.on);
  CHECK(lamp.colors.size() == 2);

  settings.Set("lamp.count=9");
  CHECK_THROWS_WITH(ReadLamp(settings),
                    "--set lamp.count=9: lamp.count must be from 1 to 4, not 9");
  CHECK_THROWS_AS(settings.Set("lamp.count"), InputError);
  CHECK_THROWS_AS(settings.Set("lamp.on.really=1"), InputError);
}

TEST_CASE("A list of parts replaces the old list, and a tweak to one part does not") {
  const auto devices_after = [](const std::string& layer) {
    Settings settings = Settings::Parse("devices: {base: {kind: a}, laser: {kind: b}}", "base");
    settings.Overlay(Settings::Parse(layer, "file"));
    return settings.root().Section("devices").Keys();
  };
  CHECK(devices_after("devices: {urg: {kind: c}}") == std::vector<std::string>{"urg"});
  CHECK(devices_after("devices: {laser: {beams: 9}}") == std::vector<std::string>{"base", "laser"});
  CHECK(devices_after("devices: {}").empty());
}

TEST_CASE("A part keeps its own kind where a file gives one to a section within it") {
  Settings settings = Settings::Parse("devices: {laser: {kind: b}}", "base");
  settings.Overlay(Settings::Parse("devices: {laser: {fault: {kind: freeze}}}", "file"));
  CHECK(settings.root().Section("devices").Section("laser").Keys() ==
        std::vector<std::string>{"kind", "fault"});
}

TEST_CASE("A kind of none removes its own part with its options, and no other part") {
  const std::string base = "devices: {base: {kind: a}, laser: {kind: b, beams: 9}}";
  Settings by_file = Settings::Parse(base, "base");
  by_file.Overlay(Settings::Parse("devices: {laser: {kind: none}}", "file"));
  Settings by_flag = Settings::Parse(base, "base");
  by_flag.Set("devices.laser.kind=none");
  CHECK(by_file.ToYaml() == "devices:\n  base:\n    kind: a\n  laser:\n    kind: none\n");
  CHECK(by_flag.ToYaml() == by_file.ToYaml());
}

TEST_CASE("The effective settings load again to the same values") {
  Settings settings = Settings::Parse("lamp: {power_w: 0.1, colors: ['', 'a: b', 'null']}", "file");
  const Lamp lamp = ReadLamp(settings);
  const Lamp again = ReadLamp(settings.ToYamlWithMeanings());
  CHECK(again.power_w == lamp.power_w);
  CHECK(again.colors == lamp.colors);
  CHECK_THAT(settings.ToYamlWithMeanings(), Contains("count: 1  # How many"));
}

TEST_CASE("An option is printed with its unit, its range, and a default that was overruled") {
  Settings settings = Settings::Parse("{speed_mps: 1, sectors_deg: [5]}", "file");
  double speed_mps = 0.5;
  double drift = 2;
  double share = 0.1;
  std::vector<double> sectors_deg{1, 2};
  settings.root().Number("speed_mps", speed_mps, {0, 2}, "Top");
  settings.root().Numbers("sectors_deg", sectors_deg, {0, 90}, "Blind");
  settings.root().Number("drift_deg_per_minute", drift, {0, 9}, "Yaw");
  settings.root().Number("share", share, {0, 1}, "Of all");
  CHECK(settings.ToYamlWithMeanings() ==
        "speed_mps: 1  # Top [m/s; 0 to 2; default 0.5]\n"
        "sectors_deg: [5]  # Blind [°; 0 to 90; default [1, 2]]\n"
        "drift_deg_per_minute: 2  # Yaw [°/min; 0 to 9]\n"
        "share: 0.1  # Of all [0 to 1]\n");
}

TEST_CASE("A file reads the same however it was saved") {
  using namespace std::string_literals;
  const test::ScratchDir folder;
  const std::string text = "lamp:\r\n  count: 3\r\n";
  std::string little_endian;
  for (const char letter : text) little_endian += {letter, '\0'};
  for (const std::string& bytes : {text, "\xEF\xBB\xBF" + text, "\xFF\xFE" + little_endian,
                                   little_endian, "lamp:\r  count: 3"s}) {
    Settings settings = Settings::Load(folder.Write("mé lamp.yaml", bytes));
    CHECK(ReadLamp(settings).count == 3);
  }
  CHECK_THROWS_WITH(Settings::Load(folder.Write("cut", little_endian + "a")),
                    Contains("cut short"));
  CHECK_THROWS_WITH(Settings::Load(folder / "absent.yaml"), Contains("No such file"));
  CHECK_THROWS_WITH(Settings::Load(folder.path()), Contains("directory"));
}

}  // namespace
}  // namespace kelpie
