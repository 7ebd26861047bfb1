#include <utility>

#include <fmt/format.h>
#include <sqlite3.h>

#include "buffers/dump/io/compression.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "sensors/logs/ros/bag.hpp"

namespace kelpie::ros {
namespace {

// A recorder that crashed leaves its last messages in a write-ahead log beside the file. Without
// one, `immutable` lets SQLite read from a folder where it may not write.
std::string ReadOnlyUri(const std::filesystem::path& path) {
  std::string uri = "file:";
  for (const unsigned char letter : path.string()) uri += fmt::format("%{:02X}", letter);
  std::error_code no_log;
  const bool has_log = std::filesystem::file_size(path.string() + "-wal", no_log) > 0 && !no_log;
  return has_log ? uri : uri + "?immutable=1";
}

class SqliteBag final : public Bag {
 public:
  explicit SqliteBag(const std::filesystem::path& path) : name_(path.string()) {
    sqlite3* database = nullptr;
    const int result = sqlite3_open_v2(ReadOnlyUri(path).c_str(), &database,
                                       SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(database, sqlite3_close_v2);
    if (result != SQLITE_OK) Fail();
    // A view in place of a table could compute rows without end.
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
    sqlite3_limit(database, SQLITE_LIMIT_LENGTH, kMaxBlockBytes);
    // Without this, SQLite refuses a file that is shorter than its header says.
    sqlite3_exec(database, "PRAGMA writable_schema = ON", nullptr, nullptr, nullptr);

    for (Prepare("SELECT id, name, type FROM topics"); Step();) {
      topics_[Integer(0)] = {std::string(AsText(Blob(1))), std::string(AsText(Blob(2)))};
    }
    if (damaged_) Fail();
    for (Prepare("SELECT topic_id FROM messages"); Step();) ++topics_[Integer(0)].messages;
  }

  BagTopics Topics() override {
    BagTopics topics;
    for (const auto& [id, topic] : topics_)
      AddTopic(topics, topic.name, topic.type, topic.messages);
    return topics;
  }

  void Start(const std::set<std::string>& topics) override {
    std::vector<std::int64_t> ids;
    for (const auto& [id, topic] : topics_) {
      if (topics.contains(topic.name)) ids.push_back(id);
    }
    // In a damaged file the index of times may be lost, but the rows are in that order anyway.
    Prepare(fmt::format(
        "SELECT topic_id, timestamp, data FROM messages WHERE topic_id IN ({}) ORDER BY {}",
        fmt::join(ids, ","), damaged_ ? "id" : "timestamp, id"));
  }

  std::optional<BagMessage> Next() override {
    if (!Step()) return std::nullopt;
    const ByteView data = Blob(2);
    return BagMessage{.topic = topics_[Integer(0)].name,
                      .received_s = 1e-9 * static_cast<double>(Integer(1)),
                      .bytes = {data.begin(), data.end()}};
  }

 private:
  struct StoredTopic {
    std::string name;
    std::string type;
    std::uint64_t messages = 0;
  };

  [[noreturn]] void Fail() const {
    throw InputError(
        name_, fmt::format("cannot be read as a ROS 2 bag: {}", sqlite3_errmsg(database_.get())));
  }

  void Prepare(const std::string& query) {
    sqlite3_stmt* rows = nullptr;
    if (sqlite3_prepare_v2(database_.get(), query.c_str(), -1, &rows, nullptr) != SQLITE_OK) Fail();
    rows_.reset(rows, sqlite3_finalize);
  }

  bool Step() {
    if (!rows_) return false;
    const int result = sqlite3_step(rows_.get());
    if (result == SQLITE_ROW) return true;
    if (result != SQLITE_DONE && !std::exchange(damaged_, true)) {
      LogWarning(fmt::format("{} is cut off or damaged ({}). Reading up to there", name_,
                             sqlite3_errmsg(database_.get())));
    }
    rows_.reset();
    return false;
  }

  std::int64_t Integer(int column) const { return sqlite3_column_int64(rows_.get(), column); }

  ByteView Blob(int column) const {
    const auto* bytes = static_cast<const std::uint8_t*>(sqlite3_column_blob(rows_.get(), column));
    return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(rows_.get(), column))};
  }

  std::string name_;
  std::shared_ptr<sqlite3> database_;
  std::shared_ptr<sqlite3_stmt> rows_;
  std::map<std::int64_t, StoredTopic> topics_;
  bool damaged_ = false;
};

}  // namespace

std::unique_ptr<Bag> OpenSqliteBag(const std::filesystem::path& path) {
  return std::make_unique<SqliteBag>(path);
}

}  // namespace kelpie::ros
