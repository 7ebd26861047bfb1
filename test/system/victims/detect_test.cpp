// `kelpie detect`, as a user runs it.

#include <fstream>

#include <catch2/catch.hpp>

#include "buffers/pictures/jpeg.hpp"
#include "sensors/sim/code_print.hpp"
#include "test/support/detections.hpp"
#include "test/support/locations.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::Detect;

std::string Save(const std::filesystem::path& file, std::string_view bytes) {
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

std::string PrintedJpeg(PrintedCode::Kind kind, const std::string& text, int cell_px) {
  const CodePrint print = PrintCode(kind, text);
  Raster grey{.width = cell_px * print.cells, .height = cell_px * print.cells};
  for (int y = 0; y < grey.height; ++y) {
    for (int x = 0; x < grey.width; ++x) {
      grey.bytes.push_back(print.black[y / cell_px * print.cells + x / cell_px] ? 0 : 255);
    }
  }
  const Bytes jpeg = EncodeJpeg(grey, 90);
  return {jpeg.begin(), jpeg.end()};
}

// One frame of 8 by 8 with a warm square in its corner.
std::string WarmFrame(const std::string& separator, const std::string& line_end,
                      const std::string& warm) {
  std::string text;
  for (int i = 0; i < 64; ++i) {
    text += (i % 8 < 4 && i / 8 < 4 ? warm : "20") + (i % 8 == 7 ? line_end : separator);
  }
  return text + "\n";
}

TEST_CASE("detect reads a printed code at any size") {
  const test::ScratchDir scratch;
  const int cell_px = GENERATE(3, 8, 40);
  CAPTURE(cell_px);
  const auto results =
      Detect({Save(scratch / "a.jpg", PrintedJpeg(PrintedCode::Kind::qr, "\"Küche\"\n", cell_px)),
              Save(scratch / "b", PrintedJpeg(PrintedCode::Kind::apriltag, "7", cell_px))});
  CHECK(results.at(0)["codes"] == nlohmann::json::array({"\"Küche\"\n"}));
  CHECK(results.at(0)["warm"].empty());
  CHECK(results.at(1)["codes"] == nlohmann::json::array({"7"}));
}

TEST_CASE("detect reads thermal frames as people save them") {
  const test::ScratchDir scratch;
  const std::string text = GENERATE(WarmFrame(",", ",", "33.5"), WarmFrame(";", "\r\n", "33,5"),
                                    WarmFrame("  ", "\n", "33.5"),
                                    "\xEF\xBB\xBFpixels\n" + WarmFrame("\t", "\t", "\"33.5\""));
  const std::string file = Save(scratch / "frames.csv", text);
  CHECK(Detect({file}).at(0)["warm"].at(0)["peak_c"] == 33.5);
  const auto stricter = Detect({file, "--set", "detectors.heat.person_max_c=30"}).at(0);
  CHECK(stricter["warm"].empty());
  CHECK(stricter["dismissed"].at(0)["warmth"] == "hot");
}

TEST_CASE("detect finds movement in a sequence of pictures") {
  const test::ScratchDir scratch;
  std::string pixels(64UL * 64, '\x40');
  const std::string before = Save(scratch / "1.pgm", "P5 64 64 255\n" + pixels);
  for (int y = 30; y < 40; ++y) pixels.replace(64 * y + 20, 10, 10, '\xC0');
  const std::string after = Save(scratch / "2.pgm", "P5 64 64 255\n" + pixels);
  const auto results = Detect({"--sequence", before, before, after});
  CHECK(results.at(0)["moving"].is_null());
  CHECK(results.at(1)["moving"] == nlohmann::json::array());
  CHECK(results.at(2)["moving"].at(0)["left"].get<int>() == Approx(20).margin(1));
}

TEST_CASE("detect names the cause for a bad file, and still does the others") {
  const test::ScratchDir scratch;
  const std::string good = PrintedJpeg(PrintedCode::Kind::qr, "good", 4);
  const auto [bytes, cause] =
      GENERATE_REF(table<std::string, std::string>({{good.substr(0, 900), "damaged JPEG"},
                                                    {"\x89PNG....", "damaged PNG"},
                                                    {"", "no temperatures"},
                                                    {"20,21\n20,nan\n", "bad:2: value 2"},
                                                    {"20,21\n20\n", "has 1 values"},
                                                    {"20,21,22\n", "--thermal-width"},
                                                    {"\x01\x02", "is not a JPEG"}}));
  const test::Outcome outcome =
      test::RunKelpie({"detect", Save(scratch / "bad", bytes), Save(scratch / "good", good)});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(cause));
  CHECK_THAT(outcome.out, Contains("[\"good\"]"));
}

TEST_CASE("detect reads as many public photographs as zbarimg, and nothing in the negatives") {
  const auto data = test::PublicData();
  if (!data) return;
  CHECK(test::ReadRightly(Detect(test::PhotographsIn(*data / "qr/qrcode-3"))) == 42);
  CHECK(test::ReadRightly(Detect(test::PhotographsIn(*data / "qr/qrcode-4"))) >= 34);
  CHECK(test::WithAny(Detect(test::PhotographsIn(*data / "qr/negatives")), "codes") == 0);
}

TEST_CASE("On public thermal frames our rule has twice Robbie's hits and no more false alarms") {
  const auto data = test::PublicData();
  if (!data) return;
  const std::string person = *data / "thermal/person.csv";
  const std::string empty = *data / "thermal/empty.csv";
  CHECK(test::WithAny(Detect({person}), "warm") >= 2 * test::AlarmsByRobbie(person));
  CHECK(test::WithAny(Detect({empty}), "warm") <= test::AlarmsByRobbie(empty));
}

}  // namespace
}  // namespace kelpie
