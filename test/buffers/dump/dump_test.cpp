#include "buffers/dump/dump.hpp"

#include <atomic>
#include <system_error>

#include <catch2/catch.hpp>

#include "buffers/dump/recorder.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/random.hpp"
#include "test/support/process.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

using Catch::Contains;

struct DiskState {
  std::atomic<bool> full = false;
  std::atomic<bool> stalled = false;
  std::atomic<bool> waiting = false;
  std::atomic<std::size_t> synced_bytes = 0;
};

// A real file on a disk that misbehaves when told to.
class FaultyDisk : public OutputFile {
 public:
  FaultyDisk(const std::filesystem::path& path, DiskState& state)
      : file_(CreateOutputFile(path)), state_(state) {}

  void Append(ByteView bytes) override {
    state_.waiting = state_.stalled.load();
    test::Eventually([&] { return !state_.stalled; });
    if (state_.full) throw std::system_error(make_error_code(std::errc::no_space_on_device));
    file_->Append(bytes);
    size_ += bytes.size();
  }
  void Sync() override { state_.synced_bytes = size_; }

 private:
  std::unique_ptr<OutputFile> file_;
  DiskState& state_;
  std::size_t size_ = 0;
};

// Odometry at 50 Hz whose x is the time, and a scan at 10 Hz.
struct RecordedRobot {
  explicit RecordedRobot(Recorder::Mode mode = Recorder::Mode::stepped)
      : recorder(std::make_unique<FaultyDisk>(file, disk),
                 {.facts = {{"name", "hall"}}, .configuration = "robot: {name: rex}"}, clock,
                 mode) {
    recorder.Record(store);
  }

  void RunFor(int seconds) {
    for (int tick = 0; tick < 50 * seconds; ++tick) {
      store.Write(topics::kOdometry, {.stamp_s = clock.NowS(), .pose = {clock.NowS(), 0, 0}});
      if (tick % 5 == 0) {
        LaserScan scan{.stamp_s = clock.NowS(), .ranges_m = std::vector<float>(40)};
        for (float& range_m : scan.ranges_m) range_m = random.Uniform(1, 5);
        store.Write(topics::kScan, scan);
      }
      clock.Advance(0.02);
    }
  }

  void FindVictim(unsigned id) { store.Write(topics::kVictims, {.victims = {{.id = id}}}); }

  test::ScratchDir scratch;
  std::filesystem::path file = scratch / "mission.mcap";
  SteppedClock clock;
  BufferStore store{clock};
  Random random{1, "scan"};
  DiskState disk;
  Recorder recorder;
};

using WriteKey = std::tuple<std::string, std::uint32_t, std::uint64_t, std::string>;

WriteKey KeyOf(const RecordedWrite& write) {
  return {write.buffer->name, write.message.sequence, write.message.publish_ns,
          std::string(AsText(write.message.data))};
}

std::vector<WriteKey> AllWrites(Dump& dump, double after_s = -1) {
  std::vector<WriteKey> writes;
  Dump::Stream stream = dump.Read(dump.AllNames(), after_s);
  while (const auto write = stream.Next()) writes.push_back(KeyOf(*write));
  return writes;
}

struct ChunkPlace {
  std::size_t begin;
  std::size_t end;
  std::vector<WriteKey> writes;
};

std::vector<ChunkPlace> ChunksOf(const std::filesystem::path& path) {
  Dump dump(path);
  const std::vector<WriteKey> writes = AllWrites(dump);
  const mcap::Reader reader(path);
  InputFile file(path);
  std::vector<ChunkPlace> chunks;
  for (const mcap::Block& block : reader.contents().blocks) {
    const std::size_t length = mcap::ReadRecord(file, block.offset).content.size();
    ChunkPlace& chunk =
        chunks.emplace_back(block.offset, block.offset + mcap::kRecordHeadBytes + length);
    std::ranges::copy_if(writes, std::back_inserter(chunk.writes), [&](const WriteKey& write) {
      return std::get<2>(write) >= block.start_ns && std::get<2>(write) <= block.end_ns;
    });
  }
  return chunks;
}

TEST_CASE("A dump gives back every write with its sequence number and exact stamp") {
  RecordedRobot robot;
  robot.RunFor(3);
  robot.recorder.Close();

  Dump dump(robot.scratch.path());
  CHECK(dump.complete());
  CHECK(dump.MissionName() == "hall");
  CHECK(dump.Configuration() == "robot: {name: rex}");
  CHECK(dump.end_s() == 2.98);
  CHECK(dump.AllNames() == Dump::Names{"odometry", "scan"});
  Dump::Stream stream = dump.Read({"odometry"});
  std::uint64_t count = 0;
  while (const auto write = stream.Next()) {
    const Sample<Odometry> odometry = write->As<Odometry>();
    CHECK(odometry.sequence == ++count);
    CHECK(odometry.stamp_s == odometry->pose.x);
    CHECK_FALSE(write->As<LaserScan>());
  }
  CHECK(count == 150);
}

TEST_CASE("Equal runs give equal dumps, and no dump is ever overwritten") {
  RecordedRobot first;
  RecordedRobot second;
  for (RecordedRobot* robot : {&first, &second}) {
    robot->RunFor(2);
    CHECK(IsBeingWritten(robot->file));
    robot->recorder.Close();
    CHECK_FALSE(IsBeingWritten(robot->file));
  }
  CHECK_THROWS_WITH(CreateOutputFile(first.file), Contains("File exists"));
  CHECK(test::Contents(first.file) == test::Contents(second.file));
}

TEST_CASE("Seeking past data that was written once gives the state of playing from the start") {
  RecordedRobot robot;
  robot.RunFor(1);
  robot.FindVictim(7);
  robot.RunFor(9);
  robot.recorder.Close();

  Dump dump(robot.file);
  for (const double time_s : {0.0, 0.99, 1.0, 4.5, 7.777, 50.0}) {
    std::map<std::string, WriteKey> played;
    std::size_t left = 0;
    Dump::Stream stream = dump.Read(dump.AllNames());
    while (const auto write = stream.Next()) {
      if (write->time_s <= time_s) played[write->buffer->name] = KeyOf(*write);
      left += write->time_s > time_s;
    }
    std::map<std::string, WriteKey> sought;
    for (const auto& write : dump.StateAt(dump.AllNames(), time_s)) {
      sought[write.buffer->name] = KeyOf(write);
    }
    CHECK(sought == played);
    CHECK(sought.contains("victims") == (time_s >= 1));
    CHECK(AllWrites(dump, time_s).size() == left);
  }
}

TEST_CASE("The index of a long dump, which waits in a temporary file, is written whole") {
  RecordedRobot robot;
  for (int second = 0; second < 3000; ++second) {
    robot.FindVictim(second);
    robot.clock.Advance(1);
  }
  robot.recorder.Close();

  InputFile file(robot.file);
  const std::optional<mcap::Contents> summary = mcap::ReadSummary(file);
  REQUIRE(summary);
  CHECK(summary->blocks.size() == 3000);
  CHECK(Dump(robot.file).ValueAt(topics::kVictims, 1234.5)->victims.at(0).id == 1234);
}

TEST_CASE("A dump cut at any length gives every chunk that is whole") {
  RecordedRobot robot;
  robot.RunFor(10);
  robot.recorder.Close();
  const std::string bytes = test::Contents(robot.file);
  const std::vector<ChunkPlace> chunks = ChunksOf(robot.file);

  Random random(2, "cuts");
  for (int cut = 0; cut < 200; ++cut) {
    const std::size_t length = cut < 20 ? 6 * cut : random.Bits() % bytes.size();
    INFO("cut at " << length);
    std::vector<WriteKey> intact;
    for (const ChunkPlace& chunk : chunks) {
      if (chunk.end <= length) std::ranges::copy(chunk.writes, std::back_inserter(intact));
    }
    // A power cut can also leave zeros where the file was longer than its data.
    const std::string zeros(cut % 2 * 4096, '\0');
    try {
      Dump dump(robot.scratch.Write("cut.mcap", bytes.substr(0, length) + zeros));
      CHECK_FALSE(dump.complete());
      CHECK(dump.damaged_places() == 0);
      CHECK(AllWrites(dump) == intact);
    } catch (const InputError& error) {
      CHECK(intact.empty());
      CHECK_THAT(error.what(), Contains("cut.mcap: "));
    }
  }
}

TEST_CASE("Flipped bytes cost only the chunks that they are in, and never give a wrong value") {
  RecordedRobot robot;
  robot.RunFor(5);
  robot.recorder.Close();
  const std::string whole = test::Contents(robot.file);
  const std::vector<ChunkPlace> chunks = ChunksOf(robot.file);
  const bool closed = GENERATE(true, false);

  Random random(3, "flips");
  for (int round = 0; round < 300; ++round) {
    std::string bytes = closed ? whole : whole.substr(0, chunks.back().end);
    // Half of the flips hit the framing at a chunk's ends, which no checksum covers.
    const ChunkPlace& near = chunks[random.Bits() % (chunks.size() - 1)];
    const std::size_t framing = (round % 4 == 0 ? near.begin : near.end) + random.Bits() % 50;
    const std::size_t place = round % 2 == 0 ? framing : 8 + random.Bits() % (bytes.size() - 8);
    bytes[place] ^= 1 << random.Bits() % 8;
    INFO("flipped byte " << place);

    Dump dump(robot.scratch.Write("flipped.mcap", bytes));
    const std::vector<WriteKey> read = AllWrites(dump);
    std::vector<WriteKey> all;
    std::vector<WriteKey> intact;
    for (const ChunkPlace& chunk : chunks) {
      std::ranges::copy(chunk.writes, std::back_inserter(all));
      if (place < chunk.begin || place >= chunk.end) {
        std::ranges::copy(chunk.writes, std::back_inserter(intact));
      }
    }
    CHECK((read == all || (read == intact && !dump.complete())));
  }
}

TEST_CASE("A dump of a later format, and an MCAP file that is no dump, are named as such") {
  const test::ScratchDir scratch;
  mcap::Writer later(CreateOutputFile(scratch / "later.mcap"), {});
  later.Write(mcap::Metadata{"kelpie", {{"format_version", "99"}}});
  later.Close();
  CHECK_THROWS_WITH(Dump(scratch / "later.mcap"), Contains("format version 99"));
  mcap::Writer(CreateOutputFile(scratch / "other.mcap"), {}).Close();
  CHECK_THROWS_WITH(Dump(scratch / "other.mcap"), Contains("no Kelpie dump"));
  CHECK_THROWS_WITH(Dump(scratch / "absent.mcap"), Contains("No such file"));
}

TEST_CASE("Without being closed, a recording reaches the disk by itself") {
  RecordedRobot robot(Recorder::Mode::real_time);
  robot.RunFor(2);
  const auto after_power_cut = [&] {
    const std::string synced = test::Contents(robot.file).substr(0, robot.disk.synced_bytes);
    return robot.scratch.Write("synced.mcap", synced);
  };
  CHECK(test::Eventually(
      [&] { return robot.disk.synced_bytes > 0 && Dump(after_power_cut()).end_s() == 1.98; }));
}

TEST_CASE("A full disk costs writes, which are counted and noted, but never the state") {
  RecordedRobot robot;
  robot.RunFor(2);
  robot.disk.full = true;
  robot.FindVictim(7);
  robot.RunFor(3);
  CHECK(robot.recorder.status().fault == "No space left on device");
  robot.disk.full = false;
  robot.RunFor(2);
  robot.recorder.Close();
  const RecordingStatus status = robot.recorder.status();
  CHECK(status.fault.empty());
  CHECK(status.lost_writes > 150);

  Dump dump(robot.file);
  CHECK(AllWrites(dump).size() + status.lost_writes == 7 * 60 + 1);
  REQUIRE(dump.losses().size() == 1);
  CHECK(dump.losses()[0].writes == status.lost_writes);
  CHECK(dump.losses()[0].cause == "No space left on device");
  CHECK(dump.ValueAt(topics::kVictims, Dump::kEnd)->victims.at(0).id == 7);
}

TEST_CASE("While the disk stalls no writer waits, and only a long stall costs writes") {
  const int stall_s = GENERATE(9, 30);
  RecordedRobot robot(Recorder::Mode::real_time);
  robot.disk.stalled = true;
  robot.FindVictim(1);
  REQUIRE(test::Eventually([&] { return robot.disk.waiting.load(); }));
  robot.RunFor(stall_s);
  robot.FindVictim(2);
  CHECK(robot.recorder.status().fault == "the disk has stalled");
  CHECK(robot.recorder.status().writes == 0);
  robot.disk.stalled = false;
  robot.recorder.Close();

  const std::uint64_t lost = robot.recorder.status().lost_writes;
  CHECK((lost > 0) == (stall_s > Recorder::kBacklogS));
  Dump dump(robot.file);
  CHECK(AllWrites(dump).size() + lost == 60U * stall_s + 2);
  CHECK(dump.losses().size() == (lost > 0 ? 1 : 0));
  CHECK(dump.ValueAt(topics::kVictims, Dump::kEnd)->victims.at(0).id == 2);
}

}  // namespace
}  // namespace kelpie
