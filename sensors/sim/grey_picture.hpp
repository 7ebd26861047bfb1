#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace kelpie {

struct GreyPicture {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> grey;  // Row by row, from the top.
};

// Decodes a PNG or a PGM. Throws InputError, naming `source`.
GreyPicture DecodeGreyPicture(std::string_view bytes, const std::string& source);

}  // namespace kelpie
