#pragma once

#include <deque>
#include <memory>

#include "buffers/dump/mcap/contents.hpp"

namespace kelpie::mcap {

// A message that keeps its bytes alive, and with them the rest of their block.
struct LoadedMessage : Message {
  std::shared_ptr<const Bytes> owner;
};

// Reads any MCAP file: indexed or not, whole, cut off or damaged. It gives all that is intact and
// warns of the rest. For one thread at a time.
class Reader {
 public:
  // Throws InputError where this is no MCAP file.
  explicit Reader(const std::filesystem::path& path);

  const std::filesystem::path& path() const { return file_.path(); }

  // Its blocks are sorted by their start. Its damage grows as messages are read.
  const Contents& contents() const { return contents_; }

  bool closed() const { return closed_; }

  // Nothing where it is absent or damaged.
  std::optional<std::string> ReadAttachment(const std::string& name);

  // The block's messages of these channels, by log time.
  std::vector<LoadedMessage> Load(const Block& block, const ChannelSet& channels);

  // The last message of each of these channels that was logged by `time_ns`, by log time. Each
  // channel must have been written in the order of time.
  std::vector<LoadedMessage> LatestAt(std::uint64_t time_ns, ChannelSet channels);

 private:
  void NoteDamage(const Damage& damage);

  InputFile file_;
  bool closed_ = false;
  Contents contents_;
};

// Gives the messages of some channels by log time, and those of equal time in the file's order.
class MessageStream {
 public:
  MessageStream(Reader& reader, ChannelSet channels, std::uint64_t from_ns = 0);

  // Nothing at the end.
  std::optional<LoadedMessage> Next();

 private:
  Reader* reader_;
  ChannelSet channels_;
  std::uint64_t from_ns_;
  std::size_t next_block_ = 0;
  std::deque<LoadedMessage> loaded_;
  std::size_t held_bytes_ = 0;
};

}  // namespace kelpie::mcap
