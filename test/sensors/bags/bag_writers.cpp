#include "test/sensors/bags/bag_writers.hpp"

#include <map>

#include <bzlib.h>
#include <fmt/format.h>
#include <lz4frame.h>
#include <sqlite3.h>

#include "buffers/dump/mcap/writer.hpp"

namespace kelpie::test {
namespace {

template <class Number>
std::string Binary(Number number) {
  return {reinterpret_cast<char*>(&number), sizeof number};
}

std::string U32(std::size_t number) { return Binary<std::uint32_t>(number); }
std::string Counted(const std::string& bytes) { return U32(bytes.size()) + bytes; }
std::uint64_t Nanoseconds(double time_s) { return std::llround(time_s * 1e9); }

std::string RosTime(double time_s) {
  return U32(Nanoseconds(time_s) / 1'000'000'000) + U32(Nanoseconds(time_s) % 1'000'000'000);
}

std::string BagRecord(char op, const std::vector<std::string>& fields, const std::string& data) {
  std::string header = Counted(std::string("op=") + op);
  for (const std::string& field : fields) header += Counted(field);
  return Counted(header) + Counted(data);
}

std::string Packed(std::string bytes, const std::string& compression) {
  if (compression == "none") return bytes;
  std::string packed(2 * bytes.size() + 1000, '\0');
  auto size = static_cast<unsigned>(packed.size());
  if (compression == "lz4") {
    size = LZ4F_compressFrame(packed.data(), size, bytes.data(), bytes.size(), nullptr);
  } else {
    BZ2_bzBuffToBuffCompress(packed.data(), &size, bytes.data(), bytes.size(), 1, 0, 0);
  }
  return packed.substr(0, size);
}

std::string Ros2Type(std::string type) { return type.insert(type.find('/'), "/msg"); }

}  // namespace

RosMessageBuilder::RosMessageBuilder(std::string topic, std::string type, double received_s)
    : message_{std::move(topic), std::move(type), received_s, "", {0, 1, 0, 0}} {}

void RosMessageBuilder::AddAligned(std::string_view bytes) {
  while ((message_.cdr.size() - 4) % bytes.size() != 0) message_.cdr += '\xEE';
  message_.cdr += bytes;
  message_.ros1 += bytes;
}

RosMessageBuilder& RosMessageBuilder::Text(const std::string& text) {
  const std::string ros1 = message_.ros1 + Counted(text);
  AddAligned(U32(text.size() + 1));
  message_.cdr += text + '\0';
  message_.ros1 = ros1;
  return *this;
}

RosMessageBuilder& RosMessageBuilder::Header(double stamp_s, const std::string& frame) {
  message_.ros1 += U32(7);
  AddAligned(RosTime(stamp_s).substr(0, 4));
  AddAligned(RosTime(stamp_s).substr(4));
  return Text(frame);
}

RosMessageBuilder& RosMessageBuilder::Vector(Vec3 vector) {
  return Add(vector.x).Add(vector.y).Add(vector.z);
}

RosMessageBuilder& RosMessageBuilder::Rotation(double roll_rad, double yaw_rad) {
  const Vec2 roll = Direction(roll_rad / 2);
  const Vec2 yaw = Direction(yaw_rad / 2);
  return Vector({roll.y * yaw.x, roll.y * yaw.y, roll.x * yaw.y}).Add(roll.x * yaw.x);
}

std::string Ros1Bag(const std::vector<RosMessage>& messages, const std::string& compression,
                    bool closed) {
  constexpr std::size_t kPerChunk = 20;
  std::map<std::string, std::size_t> ids;
  const std::size_t chunk_count = (messages.size() + kPerChunk - 1) / kPerChunk;
  const auto head = [&](std::uint64_t index_offset) {
    return "#ROSBAG V2.0\n" +
           BagRecord(3,
                     {"index_pos=" + Binary(index_offset), "conn_count=" + U32(ids.size()),
                      "chunk_count=" + U32(chunk_count)},
                     "    ");
  };
  std::string bag = head(0);
  std::string connections;
  std::string infos;
  for (std::size_t first = 0; first < messages.size(); first += kPerChunk) {
    const std::size_t end = std::min(messages.size(), first + kPerChunk);
    std::string records;
    std::string counts;
    for (std::size_t i = first; i < end; ++i) {
      const RosMessage& message = messages[i];
      const auto [entry, added] = ids.try_emplace(message.topic, ids.size());
      const std::string id = U32(entry->second);
      if (added) {
        const std::string connection =
            BagRecord(7, {"conn=" + id, "topic=" + message.topic}, Counted("type=" + message.type));
        records += connection;
        connections += connection;
      }
      records += BagRecord(2, {"conn=" + id, "time=" + RosTime(message.received_s)}, message.ros1);
      counts += id + U32(1);
    }
    infos += BagRecord(6,
                       {"chunk_pos=" + Binary<std::uint64_t>(bag.size()),
                        "start_time=" + RosTime(messages[first].received_s)},
                       counts);
    const std::string packed = Packed(records, compression);
    const bool open = !closed && end == messages.size();
    bag += BagRecord(5, {"compression=" + compression, "size=" + U32(open ? 0 : records.size())},
                     open ? "" : packed);
    if (open) return bag + packed;
  }
  return head(bag.size()) + bag.substr(head(0).size()) + connections + infos;
}

void WriteSqliteBag(const std::filesystem::path& file, const std::vector<RosMessage>& messages) {
  std::string script =
      "PRAGMA synchronous = OFF; BEGIN;"
      "CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT);"
      "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data "
      "BLOB);"
      "CREATE INDEX timestamp_idx ON messages(timestamp);"
      "INSERT INTO topics VALUES(99, '/silent_scan', 'sensor_msgs/msg/LaserScan');";
  std::map<std::string, std::size_t> ids;
  for (const RosMessage& message : messages) {
    const std::size_t id = ids.try_emplace(message.topic, ids.size()).first->second;
    script += fmt::format(
        "INSERT OR IGNORE INTO topics VALUES({0}, '{1}', '{2}');"
        "INSERT INTO messages VALUES(NULL, {0}, {3}, x'{4:02x}');",
        id, message.topic, Ros2Type(message.type), Nanoseconds(message.received_s),
        fmt::join(AsBytes(message.cdr), ""));
  }
  sqlite3* database = nullptr;
  sqlite3_open(file.c_str(), &database);
  sqlite3_exec(database, (script + "COMMIT;").c_str(), nullptr, nullptr, nullptr);
  sqlite3_close(database);
}

void WriteMcapBag(const std::filesystem::path& file, const std::vector<RosMessage>& messages) {
  mcap::Writer writer(CreateOutputFile(file), {.profile = "ros2"});
  mcap::ChunkDraft chunk;
  std::map<std::string, std::uint16_t> channels;
  for (const RosMessage& message : messages) {
    std::uint16_t& channel = channels[message.topic];
    if (channel == 0) {
      channel =
          writer.AddChannel({.schema_id = writer.AddSchema({.name = Ros2Type(message.type)}, chunk),
                             .topic = message.topic,
                             .message_encoding = "cdr"},
                            chunk);
    }
    chunk.Add({.channel_id = channel,
               .log_ns = Nanoseconds(message.received_s),
               .data = {AsBytes(message.cdr)}});
  }
  writer.Write({&chunk, 1});
  writer.Close();
}

std::string Zstd(const std::string& bytes) {
  return std::string(AsText(ZstdCompressor().Compress(AsBytes(bytes))));
}

}  // namespace kelpie::test
