#include <catch2/catch.hpp>

#include "sensors/logs/log_reader.hpp"
#include "test/support/process.hpp"

namespace kelpie {
namespace {

struct LogContents {
  std::vector<LaserScan> scans;
  std::vector<Odometry> odometry;
};

LogContents ReadCarmen(const std::string& bytes) {
  const test::ScratchDir folder;
  const std::unique_ptr<LogReader> log = OpenLog(folder.Write("run.clf", bytes));
  LogContents contents;
  while (const std::optional<LogMessage> message = log->Next()) {
    if (const auto* scan = std::get_if<LaserScan>(&*message)) contents.scans.push_back(*scan);
    if (const auto* pose = std::get_if<Odometry>(&*message)) contents.odometry.push_back(*pose);
  }
  return contents;
}

std::string FlaserLine() { return "FLASER 4 1.5 81.83 0 2.25 3.2 1 0 3 1 0 100.5 host 0.1\n"; }

std::string Compressed(const std::string& program, const std::string& text) {
  const test::ScratchDir folder;
  return test::Process({program, "-c", folder.Write("text", text)}).Wait().out;
}

TEST_CASE("A FLASER line gives the scan, the laser's mount and the robot's odometry") {
  const LogContents log = ReadCarmen("# comment\nODOM 0 0 0 0 0 0 1 host 1\n" + FlaserLine());
  REQUIRE(log.scans.size() == 1);
  const LaserScan& scan = log.scans[0];
  CHECK(scan.stamp_s == 100.5);
  CHECK(scan.angle_min_rad == Approx(Radians(-90)));
  CHECK(scan.angle_increment_rad == Approx(Radians(45)));
  CHECK(scan.mount.x == Approx(0.2));
  CHECK(scan.ranges_m[0] == 1.5F);
  CHECK(std::isinf(scan.ranges_m[1]));
  CHECK(std::isnan(scan.ranges_m[2]));
  CHECK(log.odometry.at(0).pose.x == Approx(3));
}

TEST_CASE("FLASER beams are 1 degree apart for 180 or 181, and half that for 360 or 361") {
  const int beams = GENERATE(180, 181, 360, 361);
  std::string line = "FLASER " + std::to_string(beams);
  for (int beam = 0; beam < beams; ++beam) line += " 2";
  const LogContents log = ReadCarmen(line + " 0 0 0 0 0 0 1 host 1\n");
  CHECK(Degrees(log.scans.at(0).angle_increment_rad) == Approx(beams < 360 ? 1 : 0.5));
  CHECK(log.odometry.empty());  // Zeros are no odometry.
}

TEST_CASE("Each ROBOTLASER1 line has its own geometry, and a FLASER twin is left out") {
  const std::string tail = " 1 2 0 1 2 0 0 0 0 0 0 7 host 7\n";
  const LogContents log =
      ReadCarmen("ROBOTLASER1 0 -1 2 1 30 0.1 0 3 4 30 6 0" + tail + FlaserLine() +
                 "ROBOTLASER1 0 -0.5 1 0.25 80 0.1 1 2 4 60 2 9 9" + tail);
  REQUIRE(log.scans.size() == 2);
  CHECK(std::isinf(log.scans[0].ranges_m[1]));
  CHECK(log.scans[1].angle_min_rad == -0.5);
  CHECK(log.scans[1].angle_increment_rad == 0.25);
  CHECK(log.scans[1].ranges_m == std::vector<float>{4, 60});
}

TEST_CASE("A CARMEN log reads the same however it was saved") {
  const std::string plain = FlaserLine() + FlaserLine();
  const std::string bare = FlaserLine().substr(0, FlaserLine().size() - 1);
  std::string utf16 = "\xFF\xFE";
  for (const char letter : plain) utf16 += {letter, '\0'};
  const std::string bytes = GENERATE_REF(
      utf16 + 'F', utf16, Compressed("gzip", utf16), bare + "\r\n" + bare + "\r\n",
      bare + "\r" + bare + "\r", "\xEF\xBB\xBF" + plain, "\n \t" + bare + "  \n\n" + bare,
      Compressed("gzip", plain), Compressed("bzip2", plain),
      Compressed("gzip", FlaserLine()) + Compressed("gzip", FlaserLine()),
      Compressed("bzip2", FlaserLine()) + Compressed("bzip2", FlaserLine()));
  const LogContents log = ReadCarmen(bytes);
  REQUIRE(log.scans.size() == 2);
  CHECK(log.scans[1].ranges_m[3] == 2.25F);
  CHECK(log.scans[1].stamp_s == 100.5);
}

TEST_CASE("The last line of a CARMEN log is left out where the recorder cut it short") {
  const std::size_t kept = GENERATE(7, 12, 30, 41, 43);  // The last two cut the stamp.
  CHECK(ReadCarmen(FlaserLine() + FlaserLine().substr(0, kept)).scans.size() == 1);
}

TEST_CASE("A bad CARMEN line is refused with its file, line and cause") {
  const auto [line, cause] = GENERATE(table<std::string, std::string>({
      {"FLASER 2 1 one 0 0 0 0 0 0 1 host 1", "expected a range, not 'one'"},
      {"FLASER 2 1,5 1 0 0 0 0 0 0 1 host 1", "not '1,5'"},
      {"FLASER 9 1 1", "the line ends before a range"},
      {"FLASER 1 1 1 0 0 0 0 0 0 1 host 1", "more values than its count"},
      {"FLASER 3 1 1 0 0 0 0 0 0 1 host 1", "expected the stamp"},
      {"FLASER -2 1 1", "expected the count of ranges"},
      {"FLASER 99999999999 1", "out of range for the count of ranges"},
      {"FLASER 2 1 1 nan 0 0 0 0 0 1 host 1", "out of range for a pose's x"},
      {"FLASER 2 1 1 0 0 0 0 0 0 inf host 1", "out of range for the stamp"},
  }));
  CHECK_THROWS_WITH(ReadCarmen(FlaserLine() + line + "\n" + FlaserLine()),
                    Catch::Contains("run.clf:2") && Catch::Contains(cause));
}

TEST_CASE("A file that is empty, foreign or damaged is no CARMEN log") {
  CHECK_THROWS_WITH(ReadCarmen(""), Catch::Contains("run.clf"));
  CHECK_THROWS_WITH(ReadCarmen("Dear reader,\n"), Catch::Contains("no FLASER or ROBOTLASER1"));
  std::string packed = Compressed(GENERATE("gzip", "bzip2"), FlaserLine());
  CHECK_THROWS_WITH(ReadCarmen(packed.substr(0, 20)), Catch::Contains("run.clf"));
  packed[packed.size() / 2] ^= 0x55;
  CHECK_THROWS_WITH(ReadCarmen(packed), Catch::Contains("run.clf"));
}

}  // namespace
}  // namespace kelpie
