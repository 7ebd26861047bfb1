#include "buffers/dump/mcap/reader.hpp"

#include <algorithm>
#include <ranges>

#include <fmt/core.h>

#include "buffers/dump/io/compression.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"

namespace kelpie::mcap {
namespace {

constexpr std::size_t kMaxChunkMessages = 1'000'000;

bool MayHold(const Block& block, const ChannelSet& channels) {
  return block.channels->empty() ||
         std::ranges::any_of(channels, [&](auto id) { return block.channels->contains(id); });
}

// A copy that no longer keeps a whole block in memory.
LoadedMessage Detached(LoadedMessage message) {
  message.owner = std::make_shared<const Bytes>(message.data.begin(), message.data.end());
  message.data = {*message.owner};
  return message;
}

std::size_t BytesHeldBy(const LoadedMessage& message) {
  return sizeof message + message.data.size();
}

}  // namespace

Reader::Reader(const std::filesystem::path& path) : file_(path) {
  std::optional<Contents> contents;
  std::vector<Damage> found;
  try {
    if (file_.size() == 0) throw InputError(path, "is empty");
    if (!file_.HasAt(0, kMagic)) throw InputError(path, "does not begin as an MCAP file does");
    closed_ = IsClosed(file_);
    if (closed_) contents = ReadSummary(file_);
  } catch (const DamagedData& error) {
    found.push_back({file_.size(), error.what()});
  }
  contents_ = contents ? std::move(*contents) : ScanRecords(file_);
  std::ranges::stable_sort(contents_.blocks, {}, &Block::start_ns);

  if (!closed_) {
    LogWarning(fmt::format("{} is cut off, as by a crash or a power cut. Reading what is intact",
                           path.string()));
  }
  std::ranges::move(std::exchange(contents_.damage, {}), std::back_inserter(found));
  for (const Damage& damage : found) NoteDamage(damage);
}

void Reader::NoteDamage(const Damage& damage) {
  constexpr std::size_t kMaxWarnings = 5;
  std::vector<Damage>& known = contents_.damage;
  if (std::ranges::find(known, damage.offset, &Damage::offset) != known.end()) return;
  known.push_back(damage);
  if (known.size() > kMaxWarnings) return;
  LogWarning(fmt::format("{} is damaged near byte {}: {}. Reading on{}", path().string(),
                         damage.offset, damage.cause,
                         known.size() == kMaxWarnings ? ", with no more such warnings" : ""));
}

std::optional<std::string> Reader::ReadAttachment(const std::string& name) {
  const auto entry = contents_.attachment_offsets.find(name);
  if (entry == contents_.attachment_offsets.end()) return std::nullopt;
  try {
    const ByteView content = ReadRecord(file_, entry->second).content;
    const auto attachment = Decode<Attachment>(content);
    const ByteView checked(content.data(), attachment.data.data() + attachment.data.size());
    if (attachment.crc != 0 && attachment.crc != Crc32(checked)) {
      throw DamagedData(name + " fails its checksum");
    }
    return std::string(AsText(attachment.data));
  } catch (const DamagedData& error) {
    NoteDamage({entry->second, error.what()});
    return std::nullopt;
  }
}

std::vector<LoadedMessage> Reader::Load(const Block& block, const ChannelSet& channels) {
  std::vector<LoadedMessage> messages;
  if (!MayHold(block, channels)) return messages;
  try {
    const auto records = std::make_shared<const Bytes>(
        block.loose_bytes == 0
            ? Unpack(Decode<Chunk>(ReadRecord(file_, block.offset).content))
            : Decompress("none", file_.Read(block.offset, block.loose_bytes), block.loose_bytes));
    for (ByteReader in(*records); in.left() > 0;) {
      const auto [opcode, content] = TakeRecord(in);
      if (opcode != Message::kOpcode) continue;
      const auto message = Decode<Message>(content);
      if (!channels.contains(message.channel_id)) continue;
      if (messages.size() == kMaxChunkMessages) {
        throw DamagedData("a chunk has over a million messages");
      }
      messages.push_back({message, records});
    }
  } catch (const DamagedData& error) {
    NoteDamage({block.offset, error.what()});
  }
  std::ranges::stable_sort(messages, {}, &Message::log_ns);
  return messages;
}

std::vector<LoadedMessage> Reader::LatestAt(std::uint64_t time_ns, ChannelSet channels) {
  std::vector<LoadedMessage> latest;  // Newest first.
  for (const Block& block : std::views::reverse(contents_.blocks)) {
    if (channels.empty()) break;
    if (block.start_ns > time_ns) continue;
    const std::vector<LoadedMessage> messages = Load(block, channels);
    for (const LoadedMessage& message : std::views::reverse(messages)) {
      if (message.log_ns <= time_ns && channels.erase(message.channel_id) > 0) {
        latest.push_back(Detached(message));
      }
    }
  }
  std::ranges::reverse(latest);
  std::ranges::stable_sort(latest, {}, &Message::log_ns);
  return latest;
}

MessageStream::MessageStream(Reader& reader, ChannelSet channels, std::uint64_t from_ns)
    : reader_(&reader), channels_(std::move(channels)), from_ns_(from_ns) {}

std::optional<LoadedMessage> MessageStream::Next() {
  const std::vector<Block>& blocks = reader_->contents().blocks;
  while (next_block_ < blocks.size() &&
         (loaded_.empty() ||
          (blocks[next_block_].start_ns < loaded_.front().log_ns && held_bytes_ < kMaxHeldBytes))) {
    const Block& block = blocks[next_block_++];
    if (block.end_ns < from_ns_) continue;
    const auto earlier = std::ssize(loaded_);
    const bool overlaps = !loaded_.empty();
    for (LoadedMessage& message : reader_->Load(block, channels_)) {
      if (message.log_ns < from_ns_) continue;
      held_bytes_ += BytesHeldBy(message);
      loaded_.push_back(overlaps ? Detached(std::move(message)) : std::move(message));
    }
    std::ranges::inplace_merge(loaded_, loaded_.begin() + earlier, {}, &Message::log_ns);
  }
  if (loaded_.empty()) return std::nullopt;
  LoadedMessage message = std::move(loaded_.front());
  loaded_.pop_front();
  held_bytes_ -= BytesHeldBy(message);
  return message;
}

}  // namespace kelpie::mcap
