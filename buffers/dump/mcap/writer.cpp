#include "buffers/dump/mcap/writer.hpp"

#include <algorithm>
#include <limits>
#include <ranges>

#include "buffers/dump/mcap/coding.hpp"

namespace kelpie::mcap {
namespace {

// Sets the CRC in the last four bytes to that of all the bytes from `start` up to them. `crc` is
// that of any which came before.
void SealWithCrc(Bytes& bytes, std::size_t start, std::uint32_t crc = 0) {
  bytes.resize(bytes.size() - sizeof(std::uint32_t));
  PutField(bytes, Crc32(ByteView(bytes).subspan(start), crc));
}

}  // namespace

void ChunkDraft::Add(const Message& message) {
  MessageIndex& index = indexes_[message.channel_id];
  index.channel_id = message.channel_id;
  index.times_and_offsets.emplace_back(message.log_ns, records_.size());
  Encode(message, records_);
}

ChunkIndex ChunkDraft::MoveInto(Bytes& out, std::uint64_t out_offset, Statistics& statistics) {
  Chunk chunk{.start_ns = std::numeric_limits<std::uint64_t>::max(),
              .uncompressed_size = records_.size(),
              .uncompressed_crc = Crc32(records_),
              .compression = "zstd",
              .records = {compressor_.Compress(records_)}};
  for (const auto& [channel_id, index] : indexes_) {
    statistics.messages += index.times_and_offsets.size();
    statistics.channel_messages[channel_id] += index.times_and_offsets.size();
    for (const auto& [log_ns, offset] : index.times_and_offsets) {
      chunk.start_ns = std::min(chunk.start_ns, log_ns);
      chunk.end_ns = std::max(chunk.end_ns, log_ns);
    }
  }
  statistics.start_ns =
      statistics.chunks++ == 0 ? chunk.start_ns : std::min(statistics.start_ns, chunk.start_ns);
  statistics.end_ns = std::max(statistics.end_ns, chunk.end_ns);

  const auto place = [&] { return out_offset + out.size(); };
  ChunkIndex entry{.start_ns = chunk.start_ns,
                   .end_ns = chunk.end_ns,
                   .offset = place(),
                   .compression = chunk.compression,
                   .compressed_size = chunk.records.size(),
                   .uncompressed_size = chunk.uncompressed_size};
  Encode(chunk, out);
  entry.length = place() - entry.offset;
  for (const auto& [channel_id, index] : indexes_) {
    entry.message_index_offsets.emplace_back(channel_id, place());
    Encode(index, out);
  }
  entry.message_index_length = place() - entry.offset - entry.length;
  records_.clear();
  indexes_.clear();
  return entry;
}

Writer::Writer(std::unique_ptr<OutputFile> file, const Header& header) : file_(std::move(file)) {
  Bytes bytes;
  PutBytes(bytes, AsBytes(kMagic));
  Encode(header, bytes);
  Append(bytes);
}

void Writer::Append(ByteView bytes) {
  file_->Append(bytes);
  size_ += bytes.size();
  crc_ = Crc32(bytes, crc_);
}

void Writer::AddToSummary(const auto& record) {
  Bytes bytes;
  Encode(record, bytes);
  summary_[record.kOpcode].Append(bytes);
}

// A definition stands both in its first chunk and before it. In a file that has lost its summary,
// damage to one of the two then costs no message.
void Writer::Define(const auto& record, ChunkDraft& draft) {
  Encode(record, unwritten_definitions_);
  Encode(record, draft.records_);
  AddToSummary(record);
}

std::uint16_t Writer::AddSchema(Schema schema, ChunkDraft& draft) {
  schema.id = ++statistics_.schemas;
  Define(schema, draft);
  return schema.id;
}

std::uint16_t Writer::AddChannel(Channel channel, ChunkDraft& draft) {
  channel.id = ++statistics_.channels;
  Define(channel, draft);
  return channel.id;
}

void Writer::Write(std::span<ChunkDraft> drafts) {
  scratch_ = unwritten_definitions_;
  Statistics statistics = statistics_;
  Bytes entries;
  for (ChunkDraft& draft : std::views::reverse(drafts)) {
    if (!draft.indexes_.empty()) Encode(draft.MoveInto(scratch_, size_, statistics), entries);
  }
  if (entries.empty()) return;
  Append(scratch_);
  unwritten_definitions_.clear();
  statistics_ = std::move(statistics);
  summary_[ChunkIndex::kOpcode].Append(entries);
}

void Writer::Write(const Metadata& metadata) {
  Bytes bytes;
  Encode(metadata, bytes);
  const MetadataIndex entry{.offset = size_, .length = bytes.size(), .name = metadata.name};
  Append(bytes);
  AddToSummary(entry);
  ++statistics_.metadata;
}

void Writer::Write(const Attachment& attachment) {
  Bytes bytes;
  Encode(attachment, bytes);
  SealWithCrc(bytes, kRecordHeadBytes);
  const AttachmentIndex entry{.offset = size_,
                              .length = bytes.size(),
                              .log_ns = attachment.log_ns,
                              .create_ns = attachment.create_ns,
                              .data_size = attachment.data.size(),
                              .name = attachment.name,
                              .media_type = attachment.media_type};
  Append(bytes);
  AddToSummary(entry);
  ++statistics_.attachments;
}

void Writer::Close() {
  Bytes tail = unwritten_definitions_;
  Encode(DataEnd{Crc32(tail, crc_)}, tail);
  Append(tail);

  AddToSummary(statistics_);
  const std::uint64_t summary_start = size_;
  crc_ = 0;
  tail.clear();
  for (const auto& [opcode, group] : summary_) {
    Encode(SummaryOffset{opcode, size_, group.size()}, tail);
    group.Read([this](ByteView piece) { Append(piece); });
  }
  Encode(Footer{summary_start, size_}, tail);
  SealWithCrc(tail, 0, crc_);
  PutBytes(tail, AsBytes(kMagic));
  Append(tail);
  file_->Sync();
}

}  // namespace kelpie::mcap
