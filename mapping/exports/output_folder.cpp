#include "mapping/exports/output_folder.hpp"

#include <cerrno>
#include <cstdio>
#include <memory>
#include <ranges>
#include <system_error>
#include <vector>

#include <fmt/core.h>
#include <unistd.h>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

namespace fs = std::filesystem;

// The folders that would have to be made for `folder` to exist, innermost first.
std::vector<fs::path> MissingFolders(const fs::path& folder) {
  std::vector<fs::path> missing;
  std::error_code ignored;
  for (fs::path path = fs::absolute(folder); !fs::exists(fs::symlink_status(path, ignored));
       path = path.parent_path()) {
    missing.push_back(path);
  }
  return missing;
}

[[noreturn]] void ThrowErrno() { throw std::system_error(errno, std::generic_category()); }

void WriteDurably(const fs::path& path, const std::string& bytes) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "wbe"),
                                                             std::fclose);
  if (!file || std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size() ||
      std::fflush(file.get()) != 0 || fsync(fileno(file.get())) != 0) {
    ThrowErrno();
  }
}

// Changes to a folder that are undone unless they are committed.
class Transaction {
 public:
  explicit Transaction(const fs::path& folder) : folder_(folder), made_(MissingFolders(folder)) {}
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  ~Transaction() {
    std::error_code ignored;
    for (const auto& [from, to] : std::views::reverse(moves_)) fs::rename(to, from, ignored);
    if (!stage_.empty()) fs::remove_all(stage_, ignored);
    for (const fs::path& made : made_) fs::remove(made, ignored);
  }

  void Stage(const NamedFile& file) {
    if (stage_.empty()) {
      fs::create_directories(folder_);
      std::string pattern = folder_ / ".writing-XXXXXX";
      if (mkdtemp(pattern.data()) == nullptr) ThrowErrno();
      stage_ = pattern;
    }
    WriteDurably(stage_ / ("new-" + file.name), file.bytes);
  }

  void PutInPlace(const std::string& name) {
    const fs::path target = folder_ / name;
    const fs::file_status old = fs::symlink_status(target);
    if (fs::is_directory(old)) throw std::system_error(make_error_code(std::errc::is_a_directory));
    if (fs::exists(old)) Move(target, stage_ / ("old-" + name));
    Move(stage_ / ("new-" + name), target);
  }

  void Commit() {
    moves_.clear();
    made_.clear();
  }

 private:
  void Move(const fs::path& from, const fs::path& to) {
    fs::rename(from, to);
    moves_.emplace_back(from, to);
  }

  fs::path folder_;
  std::vector<fs::path> made_;
  fs::path stage_;
  std::vector<std::pair<fs::path, fs::path>> moves_;
};

}  // namespace

void CheckFolderWritable(const fs::path& folder) {
  if (folder.empty()) throw InputError("the output folder's name is empty");
  const std::vector<fs::path> missing = MissingFolders(folder);
  const fs::path existing = missing.empty() ? folder : missing.back().parent_path();
  std::error_code ignored;
  if (!fs::is_directory(existing, ignored)) {
    throw InputError(folder, fmt::format("cannot hold files: {} is no folder", existing.string()));
  }
  if (access(existing.c_str(), W_OK | X_OK) != 0) {
    throw InputError(folder, fmt::format("cannot write in {}: {}", existing.string(),
                                         std::generic_category().message(errno)));
  }
}

void WriteFiles(const fs::path& folder, std::span<const NamedFile> files) {
  CheckFolderWritable(folder);
  Transaction transaction(folder);
  const auto for_each_file = [&](const auto& step) {
    for (const NamedFile& file : files) {
      try {
        step(file);
      } catch (const std::system_error& error) {
        throw std::runtime_error(fmt::format("cannot write {}: {}. No file was changed",
                                             (folder / file.name).string(),
                                             error.code().message()));
      }
    }
  };
  for_each_file([&](const NamedFile& file) { transaction.Stage(file); });
  for_each_file([&](const NamedFile& file) { transaction.PutInPlace(file.name); });
  transaction.Commit();
}

}  // namespace kelpie
