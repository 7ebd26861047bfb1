#include "buffers/dump/mcap/contents.hpp"

#include <algorithm>

#include "buffers/dump/io/compression.hpp"

namespace kelpie::mcap {
namespace {

constexpr std::size_t kTailBytes = kFooterBytes + kMagic.size();

void CheckSummaryCrc(InputFile& file, const Footer& footer) {
  constexpr std::uint64_t kPieceBytes = 64 << 10;
  const std::uint64_t end = file.size() - kMagic.size() - sizeof footer.summary_crc;
  std::uint32_t crc = 0;
  for (std::uint64_t offset = footer.summary_start; offset < end; offset += kPieceBytes) {
    crc = Crc32(file.Read(offset, std::min(kPieceBytes, end - offset)), crc);
  }
  if (footer.summary_crc != 0 && crc != footer.summary_crc) {
    throw DamagedData("the index fails its checksum");
  }
}

void AddChunk(const ChunkIndex& index, Contents& contents) {
  ChannelSet channels;
  for (const auto& [channel_id, offset] : index.message_index_offsets) channels.insert(channel_id);
  contents.blocks.push_back({.offset = index.offset,
                             .start_ns = index.start_ns,
                             .end_ns = index.end_ns,
                             .channels = &*contents.channel_sets.insert(channels).first});
}

void AddMetadata(InputFile& file, std::uint64_t offset, Contents& contents) {
  try {
    contents.metadata.push_back(Decode<Metadata>(ReadRecord(file, offset).content));
  } catch (const DamagedData& error) {
    contents.damage.push_back({offset, error.what()});
  }
}

}  // namespace

RawRecord ReadRecord(InputFile& file, std::uint64_t offset) {
  ByteReader head(file.Read(offset, kRecordHeadBytes));
  const auto opcode = head.Read<std::uint8_t>();
  if (opcode == 0) throw DamagedData("no record begins here");
  return {opcode, file.Read(offset + kRecordHeadBytes, head.Read<std::uint64_t>())};
}

Bytes Unpack(const Chunk& chunk) {
  Bytes records = Decompress(chunk.compression, chunk.records, chunk.uncompressed_size);
  if (records.size() != chunk.uncompressed_size) throw DamagedData("a chunk is too short");
  if (chunk.uncompressed_crc != 0 && chunk.uncompressed_crc != Crc32(records)) {
    throw DamagedData("a chunk fails its checksum");
  }
  return records;
}

bool IsClosed(InputFile& file) {
  return file.size() >= kMagic.size() + kTailBytes &&
         file.HasAt(file.size() - kMagic.size(), kMagic);
}

std::optional<Contents> ReadSummary(InputFile& file) {
  const std::uint64_t footer_offset = file.size() - kTailBytes;
  const auto footer = Decode<Footer>(ReadRecord(file, footer_offset).content);
  if (footer.summary_start == 0) return std::nullopt;
  CheckSummaryCrc(file, footer);

  Contents contents;
  std::optional<Statistics> stated;
  std::vector<std::uint64_t> metadata_offsets;
  std::size_t attachments = 0;
  for (std::uint64_t offset = footer.summary_start; offset < footer_offset;) {
    const auto [opcode, content] = ReadRecord(file, offset);
    offset += kRecordHeadBytes + content.size();
    if (opcode == Schema::kOpcode) {
      const auto schema = Decode<Schema>(content);
      contents.schemas[schema.id] = schema;
    } else if (opcode == Channel::kOpcode) {
      const auto channel = Decode<Channel>(content);
      contents.channels[channel.id] = channel;
    } else if (opcode == ChunkIndex::kOpcode) {
      AddChunk(Decode<ChunkIndex>(content), contents);
    } else if (opcode == AttachmentIndex::kOpcode) {
      const auto index = Decode<AttachmentIndex>(content);
      contents.attachment_offsets[index.name] = index.offset;
      ++attachments;
    } else if (opcode == MetadataIndex::kOpcode) {
      metadata_offsets.push_back(Decode<MetadataIndex>(content).offset);
    } else if (opcode == Statistics::kOpcode) {
      stated = Decode<Statistics>(content);
    }
  }
  if (!stated || stated->chunks == 0 || stated->channel_messages.empty() ||
      stated->chunks != contents.blocks.size() || stated->schemas != contents.schemas.size() ||
      stated->channels != contents.channels.size() || stated->attachments != attachments ||
      stated->metadata != metadata_offsets.size()) {
    return std::nullopt;
  }
  contents.channel_messages = stated->channel_messages;
  for (const std::uint64_t offset : metadata_offsets) AddMetadata(file, offset, contents);
  return contents;
}

}  // namespace kelpie::mcap
