// Finds the contents of a file that has no usable index: one that was cut off or damaged.

#include <algorithm>

#include "buffers/dump/mcap/contents.hpp"

namespace kelpie::mcap {
namespace {

// Sums up the messages of one block.
struct Tally {
  Block block;
  std::map<std::uint16_t, std::uint64_t> messages;

  void Add(const Message& message) {
    block.start_ns = messages.empty() ? message.log_ns : std::min(block.start_ns, message.log_ns);
    block.end_ns = std::max(block.end_ns, message.log_ns);
    ++messages[message.channel_id];
  }
};

class Scanner {
 public:
  explicit Scanner(InputFile& file) : file_(file), closed_(IsClosed(file)) {}

  Contents Run() && {
    const std::uint64_t end = file_.size() - (closed_ ? kFooterBytes + kMagic.size() : 0);
    for (std::uint64_t offset = kMagic.size(); offset < end;) {
      try {
        offset = Visit(offset);
      } catch (const DamagedData& error) {
        std::uint64_t next = FindNextChunk();
        if (next == offset) next = FindNextChunk();
        // The torn end of a file that was cut off is to be expected.
        if (closed_ || next < end) contents_.damage.push_back({offset, error.what()});
        offset = next;
      }
    }
    EndLooseRun();
    return std::move(contents_);
  }

 private:
  // Returns where the next record begins.
  std::uint64_t Visit(std::uint64_t offset) {
    const auto [opcode, content] = ReadRecord(file_, offset);
    const std::uint64_t next = offset + kRecordHeadBytes + content.size();
    if (opcode == Chunk::kOpcode) {
      VisitChunk(offset, Decode<Chunk>(content));
      unverified_from_ = offset + 1;  // Not `next`: no checksum covers the record's length.
    } else if (opcode == Message::kOpcode) {
      VisitLooseMessage(offset, next, Decode<Message>(content));
    } else if (opcode == Schema::kOpcode && !past_data_) {
      const auto schema = Decode<Schema>(content);
      contents_.schemas.try_emplace(schema.id, schema);
    } else if (opcode == Channel::kOpcode && !past_data_) {
      const auto channel = Decode<Channel>(content);
      contents_.channels.try_emplace(channel.id, channel);
    } else if (opcode == Metadata::kOpcode) {
      contents_.metadata.push_back(Decode<Metadata>(content));
    } else if (opcode == Attachment::kOpcode) {
      contents_.attachment_offsets[Decode<Attachment>(content).name] = offset;
    } else if (opcode == DataEnd::kOpcode) {
      past_data_ = true;
    }
    return next;
  }

  // A chunk has a checksum, so its definitions win over those outside.
  void VisitChunk(std::uint64_t offset, const Chunk& chunk) {
    EndLooseRun();
    const Bytes records = Unpack(chunk);
    Tally tally{.block = {.offset = offset}};
    for (ByteReader in(records); in.left() > 0;) {
      const auto [opcode, content] = TakeRecord(in);
      if (opcode == Message::kOpcode) {
        tally.Add(Decode<Message>(content));
      } else if (opcode == Schema::kOpcode) {
        const auto schema = Decode<Schema>(content);
        contents_.schemas[schema.id] = schema;
      } else if (opcode == Channel::kOpcode) {
        const auto channel = Decode<Channel>(content);
        contents_.channels[channel.id] = channel;
      }
    }
    Keep(tally);
    chunked_ = true;
    past_data_ = false;
  }

  void VisitLooseMessage(std::uint64_t offset, std::uint64_t next, const Message& message) {
    constexpr std::uint64_t kRunBytes = 1 << 20;
    // Writers chunk all messages or none, and one flipped bit makes a message of an index.
    if (chunked_ || past_data_) throw DamagedData("a message stands outside the chunks");
    if (next - loose_.block.offset > kRunBytes) EndLooseRun();
    if (loose_.messages.empty()) loose_.block.offset = offset;
    loose_.block.loose_bytes = next - loose_.block.offset;
    loose_.Add(message);
    unverified_from_ = next;
  }

  void EndLooseRun() { Keep(std::exchange(loose_, {})); }

  void Keep(Tally tally) {
    if (tally.messages.empty()) return;
    ChannelSet channels;
    for (const auto& [channel_id, count] : tally.messages) {
      channels.insert(channel_id);
      contents_.channel_messages[channel_id] += count;
    }
    tally.block.channels = &*contents_.channel_sets.insert(channels).first;
    contents_.blocks.push_back(tally.block);
  }

  // Looks from the last good chunk on, since a wrong length may have led past intact ones. A chunk
  // is known by the name of its compression. Returns the file's size where there is none.
  std::uint64_t FindNextChunk() {
    using namespace std::string_view_literals;
    constexpr std::uint64_t kNameAt = kRecordHeadBytes + 28;
    constexpr std::uint64_t kPieceBytes = 64 << 10;
    constexpr std::uint64_t kOverlap = 8;
    while (unverified_from_ + kNameAt + kOverlap < file_.size()) {
      const std::uint64_t start = unverified_from_;
      const std::uint64_t count = std::min(kPieceBytes, file_.size() - start);
      unverified_from_ += count - kNameAt - kOverlap;
      try {
        const std::string_view piece = AsText(file_.Read(start, count));
        const std::size_t name =
            std::min(piece.find("\4\0\0\0zstd"sv, kNameAt), piece.find("\3\0\0\0lz4"sv, kNameAt));
        if (name == std::string_view::npos) continue;
        unverified_from_ = start + name - kNameAt + 1;
        if (piece[name - kNameAt] == Chunk::kOpcode) return unverified_from_ - 1;
      } catch (const DamagedData&) {
        continue;  // A bad sector.
      }
    }
    return file_.size();
  }

  InputFile& file_;
  const bool closed_;
  Contents contents_;
  Tally loose_;
  std::uint64_t unverified_from_ = kMagic.size();
  bool chunked_ = false;
  bool past_data_ = false;
};

}  // namespace

Contents ScanRecords(InputFile& file) { return Scanner(file).Run(); }

}  // namespace kelpie::mcap
