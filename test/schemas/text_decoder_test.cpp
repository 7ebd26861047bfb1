#include "schemas/support/text_decoder.hpp"

#include <catch2/catch.hpp>

namespace kelpie {
namespace {

TEST_CASE("A text decodes the same wherever its pieces are parted") {
  using namespace std::string_literals;
  const std::string bytes =
      GENERATE("\xEF\xBB\xBFé\r\n\r😀\n"s, "\xFF\xFE\xE9\0\r\0\n\0\r\0\x3D\xD8\0\xDE\n\0"s,
               "\xFE\xFF\0\xE9\0\r\0\n\0\r\xD8\x3D\xDE\0\0\n"s);
  for (std::size_t first = 4; first <= bytes.size(); ++first) {
    TextDecoder decoder("text");
    std::string text;
    decoder.Append(bytes.substr(0, first), text);
    decoder.Append(bytes.substr(first), text);
    CHECK(text == "é\n\n😀\n");
    CHECK_FALSE(decoder.ends_in_mid_character());
  }
}

TEST_CASE("Half of a surrogate pair is no text") {
  std::string text;
  CHECK_THROWS_WITH(TextDecoder("notes").Append("\xFF\xFE\x01\xDC!!", text),
                    "notes: is not valid UTF-16 text");
}

}  // namespace
}  // namespace kelpie
