#include "buffers/dump/dump.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "buffers/store/clock.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"

namespace kelpie {
namespace {

std::filesystem::path DumpFileAt(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored) ? path / kDumpFileName : path;
}

// Zero where it is absent or no number.
template <class Number>
Number NumberIn(mcap::TextMap entries, const char* key) {
  const std::string& text = entries[key];
  Number number{};
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

// Times count in whole microseconds, since nanoseconds only order the writes of one moment.
constexpr std::uint64_t kMomentNs = 1000;

double FromLogTime(std::uint64_t log_ns) {
  return Clock::ToSeconds(log_ns / kMomentNs * kMomentNs);
}

// The last nanosecond of that moment.
std::uint64_t ToLogTime(double time_s) {
  constexpr double kLastS = 9e9;  // As much as fits in nanoseconds.
  const std::uint64_t time_ns = Clock::ToNanoseconds(std::clamp(time_s, 0.0, kLastS));
  return time_ns / kMomentNs * kMomentNs + kMomentNs - 1;
}

}  // namespace

AnySample RecordedWrite::Parse() const {
  if (buffer->type == nullptr) return {};
  return {buffer->type->parse(message.data), message.sequence,
          Clock::ToSeconds(message.publish_ns)};
}

std::optional<RecordedWrite> Dump::Stream::Next() {
  std::optional<mcap::LoadedMessage> message = messages_.Next();
  if (!message) return std::nullopt;
  return dump_->ToWrite(std::move(*message));
}

Dump::Dump(const std::filesystem::path& path)
    : Dump(std::make_unique<mcap::Reader>(DumpFileAt(path))) {}

Dump::Dump(std::unique_ptr<mcap::Reader> reader) : reader_(std::move(reader)) {
  const mcap::Contents& contents = reader_->contents();
  if (!IsDump(*reader_)) {
    throw InputError(path(), contents.blocks.empty() && !reader_->closed()
                                 ? "was cut off before anything was recorded"
                                 : "is an MCAP file, but no Kelpie dump. For a ROS bag, use "
                                   "`kelpie map`");
  }
  ReadMetadata();
  for (const auto& [id, channel] : contents.channels) {
    const auto schema = contents.schemas.find(channel.schema_id);
    if (schema == contents.schemas.end() || !contents.channel_messages.contains(id) ||
        channel.message_encoding != dump_format::kEncoding) {
      continue;
    }
    buffers_[id] = {.name = channel.topic,
                    .type_name = schema->second.name,
                    .binary_schema = schema->second.data,
                    .type = FindMessageType(schema->second.name)};
  }
  if (!contents.blocks.empty()) {
    start_s_ = FromLogTime(contents.blocks.front().start_ns);
    end_s_ = FromLogTime(std::ranges::max(contents.blocks, {}, &mcap::Block::end_ns).end_ns);
  }
}

// Either sign will do, since damage may have taken the other.
bool Dump::IsDump(const mcap::Reader& reader) {
  const mcap::Contents& contents = reader.contents();
  return std::ranges::count(contents.metadata, dump_format::kFactsRecord, &mcap::Metadata::name) >
             0 ||
         std::ranges::any_of(contents.schemas, [](const auto& entry) {
           return entry.second.name.starts_with("kelpie.msg.");
         });
}

void Dump::ReadMetadata() {
  for (mcap::Metadata record : reader_->contents().metadata) {
    if (record.name == dump_format::kFactsRecord) {
      format_version_ = std::max(1, NumberIn<int>(record.entries, dump_format::kVersionKey));
      record.entries.erase(dump_format::kVersionKey);
      facts_ = record.entries;
    } else if (record.name == dump_format::kLossRecord) {
      losses_.push_back({.writes = NumberIn<std::uint64_t>(record.entries, "writes"),
                         .before_s = NumberIn<double>(record.entries, "before_s"),
                         .cause = record.entries["cause"]});
    }
  }
  if (format_version_ > kDumpFormatVersion) {
    throw InputError(path(), fmt::format("has format version {}, and this Kelpie reads up to {}. "
                                         "Use a later release",
                                         format_version_, kDumpFormatVersion));
  }
  if (losses_.empty()) return;
  std::uint64_t lost = 0;
  for (const RecordedLoss& loss : losses_) lost += loss.writes;
  LogWarning(fmt::format("{} lacks {} writes that could not be recorded: {}", path().string(), lost,
                         losses_.front().cause));
}

std::string Dump::Configuration() {
  std::optional<std::string> yaml = reader_->ReadAttachment(dump_format::kConfigurationAttachment);
  if (!yaml) throw InputError(path(), "the configuration in it is missing or damaged");
  return std::move(*yaml);
}

std::string Dump::MissionName() const {
  const auto name = facts_.find("name");
  return name == facts_.end() ? path().stem().string() : name->second;
}

std::vector<const RecordedBuffer*> Dump::Buffers() const {
  std::vector<const RecordedBuffer*> buffers;
  buffers.reserve(buffers_.size());
  for (const auto& [id, buffer] : buffers_) buffers.push_back(&buffer);
  std::ranges::sort(buffers, {}, &RecordedBuffer::name);
  return buffers;
}

Dump::Names Dump::AllNames() const {
  Names names;
  for (const RecordedBuffer* buffer : Buffers()) names.emplace_back(buffer->name);
  return names;
}

Dump::Stream Dump::Read(const Names& names, double after_s) {
  return {*this, {*reader_, ChannelsOf(names), after_s < 0 ? 0 : ToLogTime(after_s) + 1}};
}

std::vector<RecordedWrite> Dump::StateAt(const Names& names, double time_s) {
  std::vector<RecordedWrite> state;
  if (time_s < 0) return state;
  for (mcap::LoadedMessage& message : reader_->LatestAt(ToLogTime(time_s), ChannelsOf(names))) {
    state.push_back(ToWrite(std::move(message)));
  }
  return state;
}

mcap::ChannelSet Dump::ChannelsOf(const Names& names) const {
  mcap::ChannelSet channels;
  for (const auto& [id, buffer] : buffers_) {
    if (std::ranges::find(names, buffer.name) != names.end()) channels.insert(id);
  }
  return channels;
}

RecordedWrite Dump::ToWrite(mcap::LoadedMessage message) const {
  return {&buffers_.at(message.channel_id), FromLogTime(message.log_ns), std::move(message)};
}

}  // namespace kelpie
