#include "test/support/scratch_dir.hpp"

#include <cerrno>
#include <cstdlib>
#include <fstream>

#include "schemas/support/read_file.hpp"

namespace kelpie::test {

ScratchDir::ScratchDir() {
  std::string name = std::filesystem::temp_directory_path() / "kelpie-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::system_error(errno, std::generic_category());
  path_ = name;
}

ScratchDir::~ScratchDir() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path ScratchDir::Write(std::string_view name, std::string_view bytes) const {
  std::filesystem::path file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

std::string Contents(const std::filesystem::path& file) { return ReadFile(file, 1U << 30); }

}  // namespace kelpie::test
