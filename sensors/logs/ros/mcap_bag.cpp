#include "buffers/dump/mcap/reader.hpp"
#include "sensors/logs/ros/bag.hpp"

namespace kelpie::ros {
namespace {

class McapBag final : public Bag {
 public:
  explicit McapBag(std::unique_ptr<mcap::Reader> reader) : reader_(std::move(reader)) {}

  BagTopics Topics() override {
    const mcap::Contents& contents = reader_->contents();
    BagTopics topics;
    for (const auto& [id, channel] : contents.channels) {
      if (contents.schemas.contains(channel.schema_id) && contents.channel_messages.contains(id)) {
        AddTopic(topics, channel.topic, contents.schemas.at(channel.schema_id).name,
                 contents.channel_messages.at(id));
      }
    }
    return topics;
  }

  void Start(const std::set<std::string>& topics) override {
    mcap::ChannelSet channels;
    for (const auto& [id, channel] : reader_->contents().channels) {
      if (topics.contains(channel.topic)) channels.insert(id);
    }
    stream_.emplace(*reader_, channels);
  }

  std::optional<BagMessage> Next() override {
    const std::optional<mcap::LoadedMessage> message = stream_->Next();
    if (!message) return std::nullopt;
    const mcap::Channel& channel = reader_->contents().channels.at(message->channel_id);
    return BagMessage{
        .topic = channel.topic,
        .received_s = 1e-9 * static_cast<double>(message->log_ns),
        .bytes = {message->data.begin(), message->data.end()},
        .encoding = channel.message_encoding == "ros1" ? Encoding::ros1 : Encoding::cdr};
  }

 private:
  std::unique_ptr<mcap::Reader> reader_;
  std::optional<mcap::MessageStream> stream_;
};

}  // namespace

std::unique_ptr<Bag> OpenMcapBag(std::unique_ptr<mcap::Reader> reader) {
  return std::make_unique<McapBag>(std::move(reader));
}

}  // namespace kelpie::ros
