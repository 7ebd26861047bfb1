#pragma once

#include <memory>
#include <string>
#include <vector>

#include "buffers/pictures/jpeg.hpp"
#include "schemas/messages/cues.hpp"
#include "schemas/options/options.hpp"

namespace kelpie {

struct CodeOptions {
  bool qr = true;
  // The league's, and the one that most others print.
  std::vector<std::string> tag_families{"tagStandard41h12", "tag36h11"};

  void Declare(Options options);
};

// Reads QR codes and AprilTags.
class CodeReader {
 public:
  explicit CodeReader(CodeOptions options);
  ~CodeReader();
  CodeReader(const CodeReader&) = delete;
  CodeReader& operator=(const CodeReader&) = delete;

  std::vector<CodeCue> Read(const Raster& grey);

 private:
  class TagDecoder;

  CodeOptions options_;
  std::unique_ptr<TagDecoder> tags_;  // Its tables are large, so they are made when first needed.
};

}  // namespace kelpie
