// Logs, bags and dumps.

#include "buffers/dump/dump.hpp"
#include "buffers/dump/mcap/coding.hpp"
#include "buffers/json/message_json.hpp"
#include "sensors/logs/log_reader.hpp"
#include "test/fuzz/target.hpp"
#include "test/sensors/bags/bag_writers.hpp"
#include "test/sensors/bags/turning_drive.hpp"
#include "test/support/locations.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie::fuzz {
namespace {

struct McapEntry {
  std::string topic;
  std::string type;
  std::string bytes;
};

// Indexed, but with neither compression nor checksums, which would turn away nearly every mutation.
std::string PlainMcap(const std::vector<McapEntry>& entries, const std::string& encoding) {
  Bytes definitions;
  Bytes messages;
  mcap::Statistics statistics{.attachments = 1, .metadata = 1, .chunks = 1};
  for (const auto& [topic, type, bytes] : entries) {
    const std::uint16_t id = ++statistics.schemas;
    mcap::Encode(mcap::Schema{.id = id, .name = type}, definitions);
    mcap::Encode(mcap::Channel{id, id, topic, encoding}, definitions);
    mcap::Encode(mcap::Message{.channel_id = id, .log_ns = id, .data = {AsBytes(bytes)}}, messages);
    statistics.channel_messages[id] = 1;
  }
  statistics.channels = statistics.schemas;
  messages.insert(messages.begin(), definitions.begin(), definitions.end());

  Bytes file(mcap::kMagic.begin(), mcap::kMagic.end());
  Bytes summary = definitions;
  mcap::Encode(mcap::Header{}, file);
  mcap::Encode(mcap::MetadataIndex{.offset = file.size()}, summary);
  mcap::Encode(mcap::Metadata{dump_format::kLossRecord, {{"writes", "1"}}}, file);
  const std::string attachment = dump_format::kConfigurationAttachment;
  mcap::Encode(mcap::AttachmentIndex{.offset = file.size(), .name = attachment}, summary);
  mcap::Encode(mcap::Attachment{.name = attachment, .data = {AsBytes("a: 1")}}, file);
  mcap::Encode(mcap::ChunkIndex{.end_ns = entries.size(), .offset = file.size()}, summary);
  mcap::Encode(mcap::Chunk{.uncompressed_size = messages.size(), .records = {messages}}, file);
  mcap::Encode(mcap::DataEnd{}, file);
  mcap::Encode(statistics, summary);
  mcap::Encode(mcap::Footer{.summary_start = file.size()}, summary);
  return std::string(AsText(file)).append(AsText(summary)).append(mcap::kMagic);
}

void ParseLog(std::string_view input) {
  const std::unique_ptr<LogReader> log = OpenLog(AsFile(input));
  while (const std::optional<LogMessage> message = log->Next()) {
    const auto* scan = std::get_if<LaserScan>(&*message);
    Expect(scan == nullptr || scan->ranges_m.size() <= kMaxBeams, "beams are limited");
  }
}

Inputs CarmenSeeds() {
  return {
      "PARAM robot_front_laser_max 30 host 0\r\nFLASER 3 1.5 81.8 0 2 3 1 2 3 1 100.5 host 0.1\r\n",
      "# Comment\nROBOTLASER1 0 -1 2 1 30 0.1 1 2 4 60 2 9 9 1 2 0 1 2 0 0 0 0 0 0 7 host 7\n"};
}

Inputs Ros1Seeds() {
  const std::vector<test::RosMessage> drive = test::TurningDrive(1);
  return {test::Ros1Bag(drive, "none"), test::Ros1Bag(drive, "none", /*closed=*/false),
          test::Ros1Bag(drive, "lz4"), test::Ros1Bag(drive, "bz2")};
}

Inputs Ros2Seeds() {
  const std::vector<test::RosMessage> drive = test::TurningDrive(1);
  std::vector<McapEntry> entries;
  entries.reserve(drive.size());
  for (const test::RosMessage& message : drive) {
    entries.push_back({message.topic, message.type, message.cdr});
  }
  const test::ScratchDir folder;
  test::WriteMcapBag(folder / "mcap", drive);
  test::WriteSqliteBag(folder / "db3", drive);
  const std::string mcap = PlainMcap(entries, "cdr");
  return {mcap, test::Zstd(mcap), test::Contents(folder / "mcap"), test::Contents(folder / "db3")};
}

// The last value of each buffer of a real mission, where it is small enough to mutate quickly.
std::vector<McapEntry> RecordedValues() {
  constexpr std::size_t kMostBytes = 4000;
  Dump dump(test::SourceDir() / "test/dumps/format-1");
  std::vector<McapEntry> entries;
  for (const RecordedWrite& write : dump.StateAt(dump.AllNames(), Dump::kEnd)) {
    if (write.message.data.size() > kMostBytes) continue;
    entries.push_back({write.buffer->name, std::string(write.buffer->type_name),
                       std::string(AsText(write.message.data))});
  }
  return entries;
}

void ParseDump(std::string_view input) {
  Dump dump(AsFile(input));
  const Dump::Names names = dump.AllNames();
  for (Dump::Stream writes = dump.Read(names); const auto write = writes.Next();) write->Parse();
  Expect(dump.StateAt(names, dump.end_s()).size() <= names.size(), "a buffer has one value");
  dump.Configuration();
}

Inputs DumpSeeds() {
  const std::vector<McapEntry> values = RecordedValues();
  Inputs seeds;
  for (std::size_t i = 1; i < values.size(); i += 2) {
    seeds.push_back(PlainMcap({values[i - 1], values[i]}, dump_format::kEncoding));
  }
  return seeds;
}

// A type's name, a value, and perhaps the schema, as dumps and servers supply their own.
void ParseMessage(std::string_view input) {
  const Inputs parts = Split(input, 3);
  const MessageType* type = FindMessageType(parts[0]);
  if (type == nullptr) return;
  if (const auto message = type->parse(AsBytes(parts[1]))) {
    Expect(type->parse(type->serialize(message.get())) != nullptr, "what is sound stays so");
  }
  MessageToJson(parts[2].empty() ? type->binary_schema : parts[2], parts[0], AsBytes(parts[1]));
}

Inputs MessageSeeds() {
  Inputs seeds;
  for (const McapEntry& value : RecordedValues()) {
    seeds.push_back(Join({value.type, value.bytes}));
    seeds.push_back(Join({seeds.back(), std::string(FindMessageType(value.type)->binary_schema)}));
  }
  return seeds;
}

}  // namespace

std::vector<Target> RecordingTargets() {
  return {{"carmen", ParseLog, CarmenSeeds},
          {"ros1_bag", ParseLog, Ros1Seeds},
          {"ros2_bag", ParseLog, Ros2Seeds},
          {"dump", ParseDump, DumpSeeds},
          {"message", ParseMessage, MessageSeeds}};
}

}  // namespace kelpie::fuzz
