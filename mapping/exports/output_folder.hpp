#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace kelpie {

struct NamedFile {
  std::string name;  // Without a folder.
  std::string bytes;
};

// Throws InputError where `folder` cannot be made or written to. It changes nothing, so call it
// before long work.
void CheckFolderWritable(const std::filesystem::path& folder);

// Makes the folder if need be, and puts all the files in it, in place of any of the same names. On
// failure it throws with the cause, and leaves everything as it was.
void WriteFiles(const std::filesystem::path& folder, std::span<const NamedFile> files);

}  // namespace kelpie
