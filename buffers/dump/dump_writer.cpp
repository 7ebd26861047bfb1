#include "buffers/dump/dump_writer.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

namespace kelpie {
namespace {

// Places among the writer's chunks. Those of the cameras follow.
constexpr std::size_t kSmallValuesChunk = 0;
constexpr std::size_t kMapsChunk = 1;

// By its name, since a map is still small when it is first written.
bool IsMap(const MessageType& type) {
  return std::ranges::any_of(std::array{"Grid", "Map", "Volume", "Cloud"},
                             [&](const char* ending) { return type.name.ends_with(ending); });
}

}  // namespace

DumpWriter::DumpWriter(std::unique_ptr<OutputFile> file, const DumpPreamble& preamble)
    : mcap_(std::move(file), {.library = dump_format::kLibrary}) {
  mcap::Metadata facts{dump_format::kFactsRecord, preamble.facts};
  facts.entries[dump_format::kVersionKey] = std::to_string(kDumpFormatVersion);
  mcap_.Write(facts);
  mcap_.Write(mcap::Attachment{.name = dump_format::kConfigurationAttachment,
                               .media_type = "application/yaml",
                               .data = {AsBytes(preamble.configuration)}});
}

const DumpWriter::Route& DumpWriter::RouteOf(const Buffer& buffer, std::size_t value_bytes) {
  constexpr std::size_t kBulkyBytes = 32 << 10;
  Route& route = routes_[&buffer];
  if (route.channel != 0) return route;
  const MessageType& type = buffer.type();
  if (type.name.ends_with("Image")) {
    route.chunk = chunks_.size();
    chunks_.emplace_back(Texture::noisy);
  } else {
    route.chunk = IsMap(type) || value_bytes > kBulkyBytes ? kMapsChunk : kSmallValuesChunk;
  }

  std::uint16_t& schema = schemas_[type.name];
  if (schema == 0) {
    schema = mcap_.AddSchema({.name = std::string(type.name),
                              .encoding = dump_format::kEncoding,
                              .data = std::string(type.binary_schema)},
                             chunks_[route.chunk]);
  }
  route.channel = mcap_.AddChannel(
      {.schema_id = schema, .topic = buffer.name(), .message_encoding = dump_format::kEncoding},
      chunks_[route.chunk]);
  return route;
}

void DumpWriter::Write(std::span<const BufferWrite> writes) {
  for (const auto& [buffer, sample] : writes) {
    const std::uint64_t stamp_ns = Clock::ToNanoseconds(std::max(0.0, sample.stamp_s));
    // Log times always rise, so that they give the order of the writes across all chunks.
    const std::uint64_t log_ns = std::max(next_log_ns_, stamp_ns);
    next_log_ns_ = log_ns + 1;
    const Bytes bytes = buffer->type().serialize(sample.value.get());
    const Route& route = RouteOf(*buffer, bytes.size());
    chunks_[route.chunk].Add({.channel_id = route.channel,
                              .sequence = static_cast<std::uint32_t>(sample.sequence),
                              .log_ns = log_ns,
                              .publish_ns = stamp_ns,
                              .data = {bytes}});
  }
  mcap_.Write(chunks_);
}

void DumpWriter::NoteLoss(std::uint64_t writes, const std::string& cause) {
  mcap_.Write(mcap::Metadata{dump_format::kLossRecord,
                             {{"writes", std::to_string(writes)},
                              {"before_s", fmt::format("{:.3f}", Clock::ToSeconds(next_log_ns_))},
                              {"cause", cause}}});
}

}  // namespace kelpie
