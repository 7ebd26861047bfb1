#include "servers/robot/mission_download.hpp"

#include <ctime>
#include <memory>
#include <stdexcept>

#include <archive.h>
#include <archive_entry.h>

#include "mapping/exports/mission_files.hpp"

namespace kelpie {

std::string ZipMissionFiles(const MissionResults& results) {
  const std::vector<NamedFile> files = MissionFiles(results);
  std::string zip;
  const std::unique_ptr<archive, int (*)(archive*)> writer(archive_write_new(), archive_write_free);
  const auto check = [](la_ssize_t result) {
    if (result < 0) throw std::runtime_error("the files could not be packed");
  };
  const auto append = [](archive* /*writer*/, void* target, const void* bytes, std::size_t size) {
    static_cast<std::string*>(target)->append(static_cast<const char*>(bytes), size);
    return static_cast<la_ssize_t>(size);
  };
  check(archive_write_set_format_zip(writer.get()));
  check(archive_write_set_bytes_per_block(writer.get(), 0));
  check(archive_write_open(writer.get(), &zip, nullptr, append, nullptr));
  for (const NamedFile& file : files) {
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                         archive_entry_free);
    archive_entry_set_pathname(entry.get(), file.name.c_str());
    archive_entry_set_mode(entry.get(), AE_IFREG | 0644);
    archive_entry_set_size(entry.get(), std::ssize(file.bytes));
    archive_entry_set_mtime(entry.get(), std::time(nullptr), 0);
    check(archive_write_header(writer.get(), entry.get()));
    check(archive_write_data(writer.get(), file.bytes.data(), file.bytes.size()));
  }
  check(archive_write_close(writer.get()));
  return zip;
}

}  // namespace kelpie
