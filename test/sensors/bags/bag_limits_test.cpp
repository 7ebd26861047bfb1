// Recordings that would take all memory or all time if they were believed.

#include <catch2/catch.hpp>
#include <sqlite3.h>

#include "buffers/dump/mcap/reader.hpp"
#include "buffers/dump/mcap/writer.hpp"
#include "sensors/logs/log_reader.hpp"
#include "sensors/logs/ros/bag.hpp"
#include "test/sensors/bags/turning_drive.hpp"
#include "test/support/memory_cap.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

constexpr int kLargeMessages = 300;  // Of 1 MB each.

// Every twentieth has no time, which makes each chunk overlap all others.
double ReceivedS(int index) { return index % 20 == 0 ? 0 : index; }

std::string OverlappingRos1Bag() {
  std::vector<test::RosMessage> messages;
  messages.reserve(kLargeMessages);
  for (int i = 0; i < kLargeMessages; ++i) {
    messages.push_back({"/large", "Large", ReceivedS(i), std::string(1 << 20, 'x')});
  }
  return test::Ros1Bag(messages, "lz4");
}

void WriteOverlappingMcap(const std::filesystem::path& file) {
  mcap::Writer writer(CreateOutputFile(file), {});
  mcap::ChunkDraft chunk;
  const std::uint16_t channel = writer.AddChannel({.topic = "/large"}, chunk);
  const Bytes data(1 << 20);
  for (int i = 0; i < kLargeMessages; ++i) {
    const auto log_ns = static_cast<std::uint64_t>(1e9 * ReceivedS(i));
    chunk.Add({.channel_id = channel, .log_ns = log_ns, .data = {data}});
    if (i % 20 == 19) writer.Write({&chunk, 1});
  }
  writer.Close();
}

TEST_CASE("A bag whose chunks all overlap in time is read whole, but never held whole") {
  const test::ScratchDir folder;
  if (GENERATE(true, false)) {
    folder.Write("bag", OverlappingRos1Bag());
  } else {
    WriteOverlappingMcap(folder / "bag");
  }
  const test::MemoryCap cap(250);
  const std::unique_ptr<ros::Bag> bag = ros::OpenBag(folder / "bag");
  bag->Start({"/large"});
  int count = 0;
  while (bag->Next()) ++count;
  CHECK(count == kLargeMessages);
}

TEST_CASE("A chunk that unpacks to more than it says, or says too much, counts as damage") {
  std::string packed;
  const std::string megabyte = test::Zstd(std::string(1 << 20, '\0'));
  for (int i = 0; i < 1000; ++i) packed += megabyte;
  const test::MemoryCap cap(64);
  const auto unpack = [&](std::uint64_t stated_bytes) {
    return mcap::Unpack(
        {.uncompressed_size = stated_bytes, .compression = "zstd", .records = {AsBytes(packed)}});
  };
  CHECK_THROWS_WITH(unpack(1000 << 20), Catch::Contains("limit of 256 MB"));
  CHECK_THROWS_WITH(unpack(1 << 20), Catch::Contains("more than it should"));
}

TEST_CASE("An SQLite bag whose messages are an endless view is refused") {
  const test::ScratchDir folder;
  sqlite3* database = nullptr;
  sqlite3_open((folder / "a.db3").c_str(), &database);
  sqlite3_exec(database,
               "CREATE TABLE topics(id, name, type); CREATE VIEW messages AS WITH RECURSIVE "
               "n(topic_id) AS (SELECT 1 UNION ALL SELECT topic_id + 1 FROM n) SELECT * FROM n",
               nullptr, nullptr, nullptr);
  sqlite3_close(database);
  const test::MemoryCap cap(64);
  CHECK_THROWS_WITH(OpenLog(folder / "a.db3"), Catch::Contains("cannot be read as a ROS 2 bag"));
}

TEST_CASE("A bag that puts the laser far from its robot is refused, unless --mount corrects it") {
  const test::ScratchDir folder;
  const auto bag_with_arm = [&](double arm_m) {
    return folder.Write(
        "bag", test::Ros1Bag({test::Joint("/tf_static", 1, "base_link", "laser", {.x = arm_m}),
                              test::ScanAt(1)},
                             "none"));
  };
  CHECK_NOTHROW(OpenLog(bag_with_arm(10)));
  CHECK_THROWS_WITH(OpenLog(bag_with_arm(250)), Catch::Contains("250 m from base_link"));
  CHECK_NOTHROW(OpenLog(bag_with_arm(250), {.mount = "0.25,0,0,0,0,0"}));
}

}  // namespace
}  // namespace kelpie
