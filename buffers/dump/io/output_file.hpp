#pragma once

#include <filesystem>
#include <memory>

#include "buffers/dump/io/byte_reader.hpp"

namespace kelpie {

// Where a recording goes. Both methods report a failure by std::system_error.
class OutputFile {
 public:
  virtual ~OutputFile() = default;

  // Appends all of the bytes or none, so that the file stays sound when the disk is full.
  virtual void Append(ByteView bytes) = 0;

  // Returns once all that was appended would survive a power cut.
  virtual void Sync() = 0;
};

// Throws InputError where the file exists already or cannot be made.
std::unique_ptr<OutputFile> CreateOutputFile(const std::filesystem::path& path);

// Moves the file, so that a power cut cannot undo it. Throws std::filesystem::filesystem_error.
void RenameDurably(const std::filesystem::path& from, const std::filesystem::path& to);

// Whether some process has the file open through CreateOutputFile().
bool IsBeingWritten(const std::filesystem::path& path);

}  // namespace kelpie
