// The limits of docs/limits.md, as a user meets them, with little memory to spare.

#include <catch2/catch.hpp>
#include <fmt/format.h>
#include <sys/stat.h>

#include "test/support/memory_cap.hpp"
#include "test/support/process.hpp"
#include "test/support/relations.hpp"

namespace kelpie {
namespace {

using Catch::Contains;

test::Outcome RunCapped(std::vector<std::string> arguments, rlim_t megabytes = 256) {
  const test::MemoryCap cap(megabytes);
  return test::RunKelpie(std::move(arguments));
}

std::string RefusalOf(std::vector<std::string> arguments) {
  const test::Outcome run = RunCapped(std::move(arguments));
  INFO(run.err);
  CHECK(run.status == 2);
  return run.err;
}

std::string Repeated(std::string_view text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

// It takes no room on the disk.
std::filesystem::path HugeFile(const test::ScratchDir& folder, std::string_view start) {
  std::filesystem::path file = folder.Write("huge", start);
  std::filesystem::resize_file(file, 3LL << 30);
  return file;
}

// A round room, seen from `place`.
std::string ScanLine(Vec2 place, double stamp_s, int beams = 181) {
  return fmt::format("FLASER {0}{1} {2} {3} 0 {2} {3} 0 {4} host 0\n", beams, Repeated(" 2", beams),
                     place.x, place.y, stamp_s);
}

TEST_CASE("The memory cap of these tests holds, and running out is said plainly") {
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
  const test::ScratchDir folder;
  const auto picture = folder.Write("large", "P5 ");
  std::filesystem::resize_file(picture, 250 << 20);
  const test::Outcome run = RunCapped({"detect", picture}, /*megabytes=*/64);
  CHECK(run.status == 1);
  CHECK_THAT(run.err, Contains("out of memory"));
#endif
}

TEST_CASE("A file that is too large is refused by its size") {
  const test::ScratchDir folder;
  CHECK_THAT(RefusalOf({"config", "--config", HugeFile(folder, "a: 1")}),
             Contains("limit of 1 MB"));
  CHECK_THAT(RefusalOf({"detect", HugeFile(folder, "P5 ")}), Contains("limit of 256 MB"));
  CHECK_THAT(RefusalOf({"detect", HugeFile(folder, Repeated("20,", 30))}),
             Contains("limit of 256 MB"));
  CHECK_THAT(RefusalOf({"map", HugeFile(folder, "FLASER"), "--out", "out"}),
             Contains("huge:1: is a line of over 1 MB"));
  CHECK_THAT(RefusalOf({"detect", folder.Write("rows", Repeated("1\n", 1'000'001))}),
             Contains("a million rows"));
}

TEST_CASE("A pipe in place of a picture is refused, and not waited for") {
  const test::ScratchDir folder;
  REQUIRE(mkfifo((folder / "pipe").c_str(), S_IRUSR | S_IWUSR) == 0);
  CHECK_THAT(RefusalOf({"detect", folder / "pipe"}), Contains("pipe: is not a file"));
}

TEST_CASE("YAML that would unfold into much memory is refused") {
  const test::ScratchDir folder;
  const auto refusal = [&](const std::string& yaml) {
    return RefusalOf({"config", "--config", folder.Write("robot.yaml", yaml)});
  };
  CHECK_THAT(refusal("a: " + Repeated("[", 500'000) + Repeated("]", 500'000)),
             Contains("32 levels"));
  CHECK_THAT(refusal("a: [" + Repeated("1,", 500'000) + "]"), Contains("100000 values"));
  CHECK_THAT(refusal("a: &a " + Repeated("x", 500'000) + "\nb: [" + Repeated("*a,", 90'000) + "]"),
             Contains("bytes of keys and values"));
  CHECK_THAT(refusal(Repeated("k", 201) + ": 1"), Contains("key of over 200 bytes"));
  CHECK_THAT(refusal(","), Contains("stray ','"));
  std::string keys;
  for (int key = 0; key < 90'000; ++key) keys += fmt::format("k{}: 1\n", key);
  CHECK_THAT(refusal(keys), Contains("over 1000 keys"));
}

TEST_CASE("A floor plan of too many pixels is refused by its header") {
  const test::ScratchDir folder;
  folder.Write("plan.pgm", "P5 100000 100000 255\n");
  folder.Write("plan.yaml", "{image: plan.pgm, resolution: 0.05, origin: [0, 0, 0]}");
  const auto arena = folder.Write("arena.yaml", "{floor_plan: plan.yaml, start: {x: 1, y: 1}}");
  CHECK_THAT(RefusalOf({"trial", arena, "--out", "out"}), Contains("from 1 to 50000000"));
}

TEST_CASE("An arena with too much stepfield is refused") {
  const test::ScratchDir folder;
  folder.Write("plan.pgm", "P2 2 2 1 1 1 1 1\n");
  folder.Write("plan.yaml", "{image: plan.pgm, resolution: 1, origin: [0, 0, 0]}");
  const auto arena = folder.Write(
      "arena.yaml",
      "floor_plan: plan.yaml\nstart: {x: 1, y: 1}\nterrain:\n" +
          Repeated("- {kind: stepfield, x: 1, y: 1, length_m: 200, width_m: 200, height_m: 0.1}\n",
                   100));
  CHECK_THAT(RefusalOf({"trial", arena, "--out", "out"}), Contains("over 10000 m² of stepfields"));
}

TEST_CASE("A scan may have 20000 beams and no more") {
  const test::ScratchDir folder;
  const auto log_of = [&](int beams) {
    return folder.Write("log", ScanLine({1, 0}, 1, beams) + ScanLine({1, 0}, 2, beams));
  };
  CHECK(RunCapped({"map", log_of(20'000), "--out", "out"}).status == 0);
  CHECK_THAT(RefusalOf({"map", log_of(20'001), "--out", "out"}),
             Contains("log:1") && Contains("the limit is 20000"));
}

TEST_CASE("A wild pose in a log moves no mapper's robot") {
  const std::string mapper = GENERATE("slam", "particle_filter", "belief_grid");
  const auto [first, last] = GENERATE(table<int, int>({{0, 0}, {5, 5}, {5, 9}, {9, 9}}));
  const double clock_step_s = GENERATE(0, 1e6);  // As if there had been time for the journey.
  CAPTURE(mapper, first, last, clock_step_s);
  std::string log;
  for (int scan = 0; scan < 10; ++scan) {
    log += ScanLine(scan >= first && scan <= last ? Vec2{900, -800} : Vec2{1, 0},
                    0.1 * scan + (scan >= first ? clock_step_s : 0));
  }
  const test::ScratchDir folder;
  const test::Outcome run =
      RunCapped({"map", folder.Write("log", log), "--out", folder / "out", "--mapper", mapper});
  INFO(run.err);
  REQUIRE(run.status == 0);
  const std::vector<StampedPose> poses = test::ReadTum(folder / "out/trajectory.tum");
  CHECK(poses.size() == 10);
  for (const StampedPose& at : poses) CHECK(Length(at.pose.position()) < 0.5);
}

TEST_CASE("A map that outgrows its limit is refused with advice, and no output") {
  // `slam` knows the extent before it draws. The others find it out scan by scan.
  const auto [mapper, megabytes] =
      GENERATE(table<std::string, int>({{"slam", 400}, {"belief_grid", 1500}}));
  std::string log;
  for (int scan = 1; scan < 30; ++scan) log += ScanLine({30.0 * scan, 30.0 * scan}, 60 * scan);
  const test::ScratchDir folder;
  const test::Outcome run =
      RunCapped({"map", folder.Write("log", log), "--out", folder / "out", "--mapper", mapper,
                 "--set", "mappers.main.resolution_m=0.01"},
                megabytes);
  INFO(mapper << run.err);
  CHECK(run.status == 2);
  CHECK_THAT(run.err, Contains("choose a larger resolution_m"));
  CHECK_FALSE(exists(folder / "out"));
}

}  // namespace
}  // namespace kelpie
