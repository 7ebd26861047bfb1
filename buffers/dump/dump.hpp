#pragma once

#include <limits>

#include "buffers/dump/format.hpp"
#include "buffers/dump/mcap/reader.hpp"
#include "buffers/store/sample.hpp"

namespace kelpie {

struct RecordedBuffer {
  std::string name;
  std::string_view type_name;
  std::string_view binary_schema;  // As the dump holds it.
  const MessageType* type;         // Null where this program does not know it.
};

struct RecordedWrite {
  const RecordedBuffer* buffer;
  // Its place in the dump: its stamp, or that of a write before it if that is later.
  double time_s;
  mcap::LoadedMessage message;

  // With its sequence number and stamp. Empty where the type is unknown or the value is unsound.
  AnySample Parse() const;

  // Empty also where the buffer holds another type.
  template <class Message>
  Sample<Message> As() const {
    if (buffer->type != &MessageTypeOf<Message>()) return {};
    return SampleCast<Message>(Parse());
  }
};

// Writes that the recorder could not keep.
struct RecordedLoss {
  std::uint64_t writes = 0;
  double before_s = 0;
  std::string cause;
};

// A recorded mission, whole or not. For one thread at a time.
class Dump {
 public:
  using Names = std::vector<std::string_view>;

  static constexpr double kEnd = std::numeric_limits<double>::infinity();

  // Some buffers' writes, in the order in which they were made.
  class Stream {
   public:
    // Nothing at the end.
    std::optional<RecordedWrite> Next();

   private:
    friend class Dump;
    Stream(const Dump& dump, mcap::MessageStream messages)
        : dump_(&dump), messages_(std::move(messages)) {}

    const Dump* dump_;
    mcap::MessageStream messages_;
  };

  // `path` is the file, or the folder of a mission. Throws InputError.
  explicit Dump(const std::filesystem::path& path);
  explicit Dump(std::unique_ptr<mcap::Reader> reader);

  static bool IsDump(const mcap::Reader& reader);

  const std::filesystem::path& path() const { return reader_->path(); }
  int format_version() const { return format_version_; }
  const std::map<std::string, std::string>& facts() const { return facts_; }
  const std::vector<RecordedLoss>& losses() const { return losses_; }

  // The effective configuration, as YAML. Throws InputError where it is damaged.
  std::string Configuration();

  // What the mission was called, or else the file's name.
  std::string MissionName() const;

  // Whether it was closed, and nothing that has been read of it is damaged.
  bool complete() const { return reader_->closed() && damaged_places() == 0; }
  std::size_t damaged_places() const { return reader_->contents().damage.size(); }

  double start_s() const { return start_s_; }
  double end_s() const { return end_s_; }

  // Sorted by name.
  std::vector<const RecordedBuffer*> Buffers() const;
  Names AllNames() const;

  // The writes after `after_s`. A name that the dump lacks gives none.
  Stream Read(const Names& names, double after_s = -kEnd);

  // The last write of each buffer up to `time_s`, in the order in which they were made.
  std::vector<RecordedWrite> StateAt(const Names& names, double time_s);

  template <class Message>
  Sample<Message> ValueAt(Topic<Message> topic, double time_s) {
    const std::vector<RecordedWrite> state = StateAt({topic.name}, time_s);
    return state.empty() ? Sample<Message>{} : state.back().As<Message>();
  }

 private:
  void ReadMetadata();
  mcap::ChannelSet ChannelsOf(const Names& names) const;
  RecordedWrite ToWrite(mcap::LoadedMessage message) const;

  std::unique_ptr<mcap::Reader> reader_;
  int format_version_ = kDumpFormatVersion;
  std::map<std::string, std::string> facts_;
  std::vector<RecordedLoss> losses_;
  std::map<std::uint16_t, RecordedBuffer> buffers_;  // By channel.
  double start_s_ = 0;
  double end_s_ = 0;
};

}  // namespace kelpie
