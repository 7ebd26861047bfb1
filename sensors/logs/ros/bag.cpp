#include "sensors/logs/ros/bag.hpp"

#include <algorithm>
#include <fstream>

#include "buffers/dump/io/compression.hpp"
#include "buffers/dump/mcap/reader.hpp"
#include "schemas/support/input_error.hpp"

namespace kelpie::ros {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kRos1Magic = "#ROSBAG V";
constexpr std::string_view kSqliteMagic = "SQLite format 3";

// Null where the file is not a bag as it stands.
std::unique_ptr<Bag> OpenPlainFile(const fs::path& path) {
  InputFile file(path);
  if (file.HasAt(0, kRos1Magic)) return OpenRos1Bag(path);
  if (file.HasAt(0, kSqliteMagic)) return OpenSqliteBag(path);
  if (file.HasAt(0, mcap::kMagic)) return OpenMcapBag(std::make_unique<mcap::Reader>(path));
  return nullptr;
}

// rosbag2 can compress whole files, but an index is only of use in a plain one.
std::unique_ptr<Bag> OpenZstdFile(InputFile& packed) {
  std::string folder = fs::temp_directory_path() / "kelpie-bag-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot make " + folder);
  // The bag keeps the file open, so its name can go at once and a crash leaves nothing behind.
  const std::shared_ptr<void> remover(nullptr, [&](void*) {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  });
  const fs::path plain = folder / packed.path().stem();
  try {
    constexpr std::uint64_t kPieceBytes = 1 << 20;
    std::ofstream out(plain, std::ios::binary);
    const std::unique_ptr<Decompressor> zstd = Decompressor::Make("zstd");
    for (std::uint64_t offset = 0; offset < packed.size() && out; offset += kPieceBytes) {
      zstd->Feed(packed.Read(offset, std::min(kPieceBytes, packed.size() - offset)),
                 [&](ByteView piece) { out << AsText(piece); });
    }
    if (!out.flush()) throw std::runtime_error("no room to unpack the bag in " + folder);
  } catch (const DamagedData& error) {
    throw InputError(packed.path(), error.what());
  }
  return OpenPlainFile(plain);
}

std::unique_ptr<Bag> OpenFile(const fs::path& path) {
  InputFile file(path);
  return file.HasAt(0, kZstdMagic) ? OpenZstdFile(file) : OpenPlainFile(path);
}

// The files of one recording, one after the other.
class SplitBag final : public Bag {
 public:
  explicit SplitBag(std::vector<std::unique_ptr<Bag>> parts) : parts_(std::move(parts)) {}

  BagTopics Topics() override {
    BagTopics topics;
    for (const auto& part : parts_) {
      for (const auto& [name, topic] : part->Topics()) {
        AddTopic(topics, name, topic.type, topic.messages);
      }
    }
    return topics;
  }

  void Start(const std::set<std::string>& topics) override {
    for (const auto& part : parts_) part->Start(topics);
    current_ = 0;
  }

  std::optional<BagMessage> Next() override {
    for (; current_ < parts_.size(); ++current_) {
      if (std::optional<BagMessage> message = parts_[current_]->Next()) return message;
    }
    return std::nullopt;
  }

 private:
  std::vector<std::unique_ptr<Bag>> parts_;
  std::size_t current_ = 0;
};

// Goes by the files themselves, since a recorder that crashed leaves no metadata.yaml.
std::unique_ptr<Bag> OpenFolder(const fs::path& folder) {
  std::vector<std::string> files;
  std::error_code error;
  for (const fs::path& path : fs::directory_iterator(folder, error)) {
    const bool packed = path.extension() == ".zstd";
    const fs::path plain = packed ? folder / path.stem() : path;
    const bool hidden = path.filename().string().starts_with('.');  // As macOS adds to each file.
    // Playing a compressed bag leaves the plain files beside the packed ones.
    if (hidden || (packed && fs::exists(plain))) continue;
    if (plain.extension() == ".db3" || plain.extension() == ".mcap") files.push_back(path);
  }
  if (error) throw InputError(folder, "cannot be read: " + error.message());
  if (files.empty()) throw InputError(folder, "is a folder with no .db3 or .mcap file in it");
  // So that bag_10 follows bag_9.
  std::ranges::sort(files, [](const std::string& a, const std::string& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });

  std::vector<std::unique_ptr<Bag>> parts;
  for (const std::string& file : files) {
    parts.push_back(OpenFile(file));
    if (!parts.back()) throw InputError(file, "is neither an SQLite nor an MCAP file");
  }
  return std::make_unique<SplitBag>(std::move(parts));
}

}  // namespace

std::unique_ptr<Bag> OpenBag(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return OpenFolder(path);
  if (!fs::is_regular_file(path, ignored)) return nullptr;
  if (path.filename() == "metadata.yaml") return OpenFolder(fs::absolute(path).parent_path());
  return OpenFile(path);
}

void AddTopic(BagTopics& topics, const std::string& name, std::string type,
              std::uint64_t messages) {
  if (messages == 0 || name.empty()) return;
  if (const std::size_t at = type.find("/msg/"); at != std::string::npos) type.erase(at, 4);
  BagTopic& topic = topics[name];
  topic.type = std::move(type);
  topic.messages += messages;
}

}  // namespace kelpie::ros
