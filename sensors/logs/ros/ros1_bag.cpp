// ROS bag format 2.0 (http://wiki.ros.org/Bags/Format/2.0).

#include <algorithm>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "buffers/dump/io/compression.hpp"
#include "buffers/dump/io/input_file.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "sensors/logs/ros/bag.hpp"

namespace kelpie::ros {
namespace {

constexpr std::string_view kVersionLine = "#ROSBAG V2.0\n";

enum class Op : std::uint8_t { message = 2, chunk = 5, connection = 7 };

// A run of `name=value`, with binary values.
class NamedFields {
 public:
  explicit NamedFields(ByteView bytes) : bytes_(bytes.begin(), bytes.end()) {}

  std::string_view Text(std::string_view name) const {
    for (ByteReader in(bytes_); in.left() > 0;) {
      const std::string_view field = AsText(in.TakeCounted());
      if (field.find('=') == name.size() && field.starts_with(name)) {
        return field.substr(name.size() + 1);
      }
    }
    throw DamagedData(fmt::format("a record has no field '{}'", name));
  }

  template <class Value>
  Value Get(std::string_view name) const {
    return ByteReader(AsBytes(Text(name))).Read<Value>();
  }

  double Time(std::string_view name) const {
    ByteReader in(AsBytes(Text(name)));
    const double seconds = in.Read<std::uint32_t>();
    return seconds + 1e-9 * in.Read<std::uint32_t>();
  }

  Op op() const { return static_cast<Op>(Get<std::uint8_t>("op")); }

 private:
  Bytes bytes_;
};

class Ros1Bag final : public Bag {
 public:
  explicit Ros1Bag(const std::filesystem::path& path) : file_(path) {
    if (!file_.HasAt(0, kVersionLine)) throw InputError(path, "is a ROS bag older than format 2.0");
    try {
      ReadIndex();
    } catch (const DamagedData&) {
      LogWarning(path.string() + " has no index, as after a crash. Reading what is intact");
      chunks_.clear();
      connections_.clear();
      ScanChunks();
    }
    std::ranges::stable_sort(chunks_, {}, &ChunkPlace::start_s);
  }

  BagTopics Topics() override {
    BagTopics topics;
    for (const auto& [id, link] : connections_)
      AddTopic(topics, link.topic, link.type, link.messages);
    return topics;
  }

  void Start(const std::set<std::string>& topics) override {
    wanted_ = topics;
    next_chunk_ = 0;
    loaded_.clear();
    held_bytes_ = 0;
  }

  // Chunks overlap in time where a bag was made by merging others.
  std::optional<BagMessage> Next() override {
    while (next_chunk_ < chunks_.size() &&
           (loaded_.empty() || (chunks_[next_chunk_].start_s < loaded_.begin()->first &&
                                held_bytes_ < kMaxHeldBytes))) {
      VisitChunk(chunks_[next_chunk_++].offset, [this](const NamedFields& header, ByteView data) {
        if (header.op() != Op::message) return;
        const std::string& topic = connections_[header.Get<std::uint32_t>("conn")].topic;
        if (!wanted_.contains(topic)) return;
        const double time_s = header.Time("time");
        held_bytes_ += sizeof(BagMessage) + data.size();
        loaded_.emplace(time_s,
                        BagMessage{topic, time_s, {data.begin(), data.end()}, Encoding::ros1});
      });
    }
    if (loaded_.empty()) return std::nullopt;
    held_bytes_ -= sizeof(BagMessage) + loaded_.begin()->second.bytes.size();
    return std::move(loaded_.extract(loaded_.begin()).mapped());
  }

 private:
  struct Connection {
    std::string topic;
    std::string type;
    std::uint64_t messages = 0;
  };

  struct ChunkPlace {
    std::uint64_t offset;
    double start_s;
  };

  struct Record {
    NamedFields header;
    std::uint64_t data_offset;
    std::uint64_t data_size;
  };

  Record ReadRecord(std::uint64_t offset) {
    const auto count_at = [this](std::uint64_t at) -> std::uint64_t {
      return ByteReader(file_.Read(at, 4)).Read<std::uint32_t>();
    };
    const std::uint64_t header_size = count_at(offset);
    return {NamedFields(file_.Read(offset + 4, header_size)), offset + header_size + 8,
            count_at(offset + 4 + header_size)};
  }

  void AddConnection(const NamedFields& header, ByteView data) {
    Connection& connection = connections_[header.Get<std::uint32_t>("conn")];
    connection.topic = header.Text("topic");
    connection.type = NamedFields(data).Text("type");
  }

  void ReadIndex() {
    const NamedFields bag = ReadRecord(kVersionLine.size()).header;
    auto offset = bag.Get<std::uint64_t>("index_pos");
    if (offset == 0) throw DamagedData("it was never closed");
    for (std::uint64_t left = bag.Get<std::uint32_t>("conn_count") +
                              std::uint64_t{bag.Get<std::uint32_t>("chunk_count")};
         left > 0; --left) {
      const auto [header, data_offset, data_size] = ReadRecord(offset);
      const ByteView data = file_.Read(data_offset, data_size);
      offset = data_offset + data_size;
      if (header.op() == Op::connection) {
        AddConnection(header, data);
        continue;
      }
      chunks_.push_back({header.Get<std::uint64_t>("chunk_pos"), header.Time("start_time")});
      for (ByteReader counts(data); counts.left() > 0;) {
        Connection& connection = connections_[counts.Read<std::uint32_t>()];
        connection.messages += counts.Read<std::uint32_t>();
      }
    }
  }

  void ScanChunks() {
    try {
      for (std::uint64_t offset = kVersionLine.size(); offset < file_.size();) {
        const Record record = ReadRecord(offset);
        if (record.header.op() == Op::chunk) ScanChunk(offset);
        offset = record.data_offset + record.data_size;
      }
    } catch (const DamagedData&) {
      return;  // This is where it was cut off.
    }
  }

  void ScanChunk(std::uint64_t offset) {
    double start_s = std::numeric_limits<double>::infinity();
    VisitChunk(offset, [&](const NamedFields& header, ByteView data) {
      if (header.op() == Op::connection) AddConnection(header, data);
      if (header.op() != Op::message) return;
      ++connections_[header.Get<std::uint32_t>("conn")].messages;
      start_s = std::min(start_s, header.Time("time"));
    });
    chunks_.push_back({offset, start_s});
  }

  // Visits the chunk's records as far as they are intact.
  void VisitChunk(std::uint64_t offset,
                  const std::function<void(const NamedFields&, ByteView)>& visit) {
    bool cut_off = false;
    try {
      const auto [header, data_offset, data_size] = ReadRecord(offset);
      // The chunk that was open when the recorder died has no size yet.
      const std::uint64_t rest = file_.size() - data_offset;
      cut_off = data_size == 0 || data_size > rest;
      const Bytes records = Decompress(
          header.Text("compression"), file_.Read(data_offset, cut_off ? rest : data_size),
          cut_off ? kMaxBlockBytes : header.Get<std::uint32_t>("size"));
      for (ByteReader in(records); in.left() > 0;) {
        const NamedFields fields(in.TakeCounted());
        visit(fields, in.TakeCounted());
      }
    } catch (const DamagedData& error) {
      if (cut_off || std::exchange(warned_, true)) return;
      LogWarning(fmt::format("{} is damaged near byte {}: {}. Reading on", file_.path().string(),
                             offset, error.what()));
    }
  }

  InputFile file_;
  std::map<std::uint32_t, Connection> connections_;
  std::vector<ChunkPlace> chunks_;
  bool warned_ = false;

  std::set<std::string> wanted_;
  std::size_t next_chunk_ = 0;
  std::multimap<double, BagMessage> loaded_;
  std::size_t held_bytes_ = 0;
};

}  // namespace

std::unique_ptr<Bag> OpenRos1Bag(const std::filesystem::path& path) {
  return std::make_unique<Ros1Bag>(path);
}

}  // namespace kelpie::ros
