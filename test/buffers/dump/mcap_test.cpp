#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "buffers/dump/mcap/reader.hpp"
#include "buffers/dump/mcap/writer.hpp"
#include "test/support/locations.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie::mcap {
namespace {

using Json = nlohmann::json;

// A field as the conformance suite writes it: numbers as text, and bytes as lists of them.
template <class Field>
Json Spelled(const Field& field) {
  if constexpr (std::is_integral_v<Field>) {
    return std::to_string(field);
  } else if constexpr (std::is_same_v<Field, std::string>) {
    return field;
  } else if constexpr (std::is_convertible_v<Field, ByteView>) {
    Json list = Json::array();
    for (const std::uint8_t byte : field) list.push_back(std::to_string(byte));
    return list;
  } else {
    Json map = Json::object();
    for (const auto& [key, value] : field) map[Spelled(key)] = Spelled(value);
    return map;
  }
}

// `names` are the suite's, in the order of the record's fields.
template <class Record>
void Spell(const RawRecord& raw, const char* type, const std::vector<std::string>& names,
           Json& records) {
  if (raw.opcode != Record::kOpcode) return;
  const auto record = Decode<Record>(raw.content);
  std::map<std::string, Json> fields;
  auto name = names.begin();
  std::apply([&](const auto&... values) { ((fields[*name++] = Spelled(values)), ...); },
             Record::Fields(record));
  if constexpr (std::is_same_v<Record, Schema>) fields["data"] = Spelled(AsBytes(record.data));
  fields.erase("");
  Json pairs = Json::array();
  for (const auto& [key, value] : fields) pairs.push_back(Json::array({key, value}));
  records.push_back({{"type", type}, {"fields", pairs}});
}

void SpellRecords(ByteView bytes, Json& out) {
  for (ByteReader in(bytes); in.left() > 0;) {
    const RawRecord raw = TakeRecord(in);
    if (raw.opcode == Chunk::kOpcode) SpellRecords(Unpack(Decode<Chunk>(raw.content)), out);
    Spell<Header>(raw, "Header", {"profile", "library"}, out);
    Spell<Footer>(raw, "Footer", {"summary_start", "summary_offset_start", "summary_crc"}, out);
    Spell<Schema>(raw, "Schema", {"id", "name", "encoding", ""}, out);
    Spell<Channel>(raw, "Channel", {"id", "schema_id", "topic", "message_encoding", "metadata"},
                   out);
    Spell<Message>(raw, "Message", {"channel_id", "sequence", "log_time", "publish_time", "data"},
                   out);
    Spell<ChunkIndex>(raw, "ChunkIndex",
                      {"message_start_time", "message_end_time", "chunk_start_offset",
                       "chunk_length", "message_index_offsets", "message_index_length",
                       "compression", "compressed_size", "uncompressed_size"},
                      out);
    Spell<Attachment>(raw, "Attachment",
                      {"log_time", "create_time", "name", "media_type", "data", ""}, out);
    Spell<AttachmentIndex>(
        raw, "AttachmentIndex",
        {"offset", "length", "log_time", "create_time", "data_size", "name", "media_type"}, out);
    Spell<Statistics>(
        raw, "Statistics",
        {"message_count", "schema_count", "channel_count", "attachment_count", "metadata_count",
         "chunk_count", "message_start_time", "message_end_time", "channel_message_counts"},
        out);
    Spell<Metadata>(raw, "Metadata", {"name", "metadata"}, out);
    Spell<MetadataIndex>(raw, "MetadataIndex", {"offset", "length", "name"}, out);
    Spell<SummaryOffset>(raw, "SummaryOffset", {"group_opcode", "group_start", "group_length"},
                         out);
    Spell<DataEnd>(raw, "DataEnd", {"data_section_crc"}, out);
  }
}

std::vector<LoadedMessage> AllMessages(Reader& reader) {
  ChannelSet channels;
  for (const auto& [id, channel] : reader.contents().channels) channels.insert(id);
  std::vector<LoadedMessage> messages;
  MessageStream stream(reader, channels);
  while (auto message = stream.Next()) messages.push_back(*message);
  return messages;
}

// The records of one type, in any order and without repeats.
std::set<Json> OfType(const Json& records, const std::string& type) {
  std::set<Json> found;
  for (const Json& record : records) {
    if (record["type"] == type) found.insert(record);
  }
  return found;
}

void CheckReaderFinds(const std::filesystem::path& file, const Json& expected) {
  Reader reader(file);
  const std::vector<LoadedMessage> messages = AllMessages(reader);
  CHECK(std::ranges::is_sorted(messages, {}, &Message::log_ns));
  Bytes bytes;
  for (const Message& message : messages) Encode(message, bytes);
  for (const auto& [id, schema] : reader.contents().schemas) Encode(schema, bytes);
  for (const auto& [id, channel] : reader.contents().channels) Encode(channel, bytes);
  for (const Metadata& metadata : reader.contents().metadata) Encode(metadata, bytes);
  Json found = Json::array();
  SpellRecords(bytes, found);
  for (const char* type : {"Message", "Schema", "Channel", "Metadata"}) {
    CHECK(OfType(found, type) == OfType(expected, type));
  }
  CHECK(messages.size() == OfType(expected, "Message").size());
  if (!OfType(expected, "Attachment").empty()) CHECK(reader.ReadAttachment("myFile") == "\1\2\3");
  CHECK(reader.closed());
  CHECK(reader.contents().damage.empty());
}

TEST_CASE("All MCAP conformance files read as their JSON says") {
  const auto data = test::PublicData();
  if (!data) return;
  int files = 0;
  for (const std::filesystem::path& path :
       std::filesystem::recursive_directory_iterator(*data / "mcap/conformance")) {
    if (path.extension() != ".mcap") continue;
    INFO(path);
    ++files;
    const std::string bytes = test::Contents(path);
    const Json expected = Json::parse(
        test::Contents(std::filesystem::path(path).replace_extension("json")))["records"];
    Json records = Json::array();
    SpellRecords(AsBytes(bytes).subspan(kMagic.size(), bytes.size() - 2 * kMagic.size()), records);
    CHECK(records == expected);
    CheckReaderFinds(path, expected);
  }
  CHECK(files == 416);
}

TEST_CASE("Files that rosbag2 wrote give as many messages as their statistics say") {
  const auto data = test::PublicData();
  if (!data) return;
  std::size_t total = 0;
  for (const std::filesystem::path& path :
       std::filesystem::recursive_directory_iterator(*data / "mcap/rosbag2")) {
    if (path.extension() != ".mcap") continue;
    INFO(path);
    Reader reader(path);
    std::size_t stated = 0;
    for (const auto& [id, count] : reader.contents().channel_messages) stated += count;
    CHECK(AllMessages(reader).size() == stated);
    total += stated;
  }
  CHECK(total > 6000);
}

TEST_CASE("Messages of chunks that overlap in time come in the order of time") {
  const test::ScratchDir scratch;
  Writer writer(CreateOutputFile(scratch / "a.mcap"), {});
  ChunkDraft draft;
  const std::uint16_t channel = writer.AddChannel({.topic = "a"}, draft);
  for (const auto& chunk : {std::vector{5, 9, 7}, {1, 8}, {2, 3}}) {
    for (const std::uint64_t time_ns : chunk) draft.Add({.channel_id = channel, .log_ns = time_ns});
    writer.Write({&draft, 1});
  }
  writer.Close();

  Reader reader(scratch / "a.mcap");
  std::vector<int> times;
  for (const Message& message : AllMessages(reader)) times.push_back(message.log_ns);
  CHECK(times == std::vector{1, 2, 3, 5, 7, 8, 9});
}

}  // namespace
}  // namespace kelpie::mcap
