#include "buffers/dump/dump_writer.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace kelpie {

DumpWriter::DumpWriter(std::unique_ptr<OutputFile> file, const DumpPreamble& preamble)
    : mcap_(std::move(file), {.library = dump_format::kLibrary}) {
  mcap::Metadata facts{dump_format::kFactsRecord, preamble.facts};
  facts.entries[dump_format::kVersionKey] = std::to_string(kDumpFormatVersion);
  mcap_.Write(facts);
  mcap_.Write(mcap::Attachment{.name = dump_format::kConfigurationAttachment,
                               .media_type = "application/yaml",
                               .data = {AsBytes(preamble.configuration)}});
}

std::uint16_t DumpWriter::ChannelOf(const Buffer& buffer) {
  std::uint16_t& channel = channels_[&buffer];
  if (channel != 0) return channel;
  const MessageType& type = buffer.type();
  std::uint16_t& schema = schemas_[type.name];
  if (schema == 0) {
    schema = mcap_.AddSchema({.name = std::string(type.name),
                              .encoding = dump_format::kEncoding,
                              .data = std::string(type.binary_schema)});
  }
  channel = mcap_.AddChannel(
      {.schema_id = schema, .topic = buffer.name(), .message_encoding = dump_format::kEncoding});
  return channel;
}

void DumpWriter::WriteChunk(std::span<const BufferWrite> writes) {
  for (const auto& [buffer, sample] : writes) {
    const std::uint64_t stamp_ns = Clock::ToNanoseconds(std::max(0.0, sample.stamp_s));
    // Threads hand in their writes a little out of order. The file's order must be that of time.
    log_ns_ = std::max(log_ns_, stamp_ns);
    const Bytes bytes = buffer->type().serialize(sample.value.get());
    mcap_.Add({.channel_id = ChannelOf(*buffer),
               .sequence = static_cast<std::uint32_t>(sample.sequence),
               .log_ns = log_ns_,
               .publish_ns = stamp_ns,
               .data = {bytes}});
  }
  mcap_.EndChunk();
}

void DumpWriter::NoteLoss(std::uint64_t writes, const std::string& cause) {
  mcap_.Write(mcap::Metadata{dump_format::kLossRecord,
                             {{"writes", std::to_string(writes)},
                              {"before_s", fmt::format("{:.3f}", Clock::ToSeconds(log_ns_))},
                              {"cause", cause}}});
}

}  // namespace kelpie
