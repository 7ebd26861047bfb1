#include "servers/station/page_message.hpp"

#include <catch2/catch.hpp>

#include "schemas/support/input_error.hpp"

namespace kelpie {
namespace {

PageMessage::Content Said(const std::string& fields) {
  return ParsePageMessage(R"({"robot":0,"echo_s":1,)" + fields + "}").content;
}

PageMessage::Content Annotated(const std::string& fields) {
  return Said(R"("type":"annotate","kind":"confirm_victim","label":"",)" + fields);
}

TEST_CASE("A page's stick is held to its range") {
  const auto stick = std::get<StickInput>(Said(
      R"("type":"stick","dead_man":true,"speed":7,"turn":-0.5,"pan":0,"tilt":0,"flippers":0)"));
  CHECK(stick.speed == 1);
  CHECK(stick.turn == -0.5);
}

TEST_CASE("A number that is no victim's is refused, and not taken for another's") {
  CHECK(std::get<PageMessage::Annotate>(Annotated(R"("id":1)")).command.id == 1);
  for (const std::string id : {"4294967297", "1.5", "-1", "1e300", "true"}) {
    CHECK_THROWS_WITH(Annotated(R"("id":)" + id), Catch::Contains("'id' must be a whole number"));
  }
}

TEST_CASE("A page's message that the robot would not take is refused with its cause") {
  using Catch::Contains;
  CHECK_THROWS_WITH(Said(R"("type":"fly")"), "the type 'fly' is unknown");
  CHECK_THROWS_WITH(Said(R"("type":"order","order":"go_to")"), Contains("'goal' not found"));
  CHECK_THROWS_WITH(Said(R"("type":"order","order":"go_to","goal":{"x":1e9,"y":0})"),
                    Contains("too far"));
  CHECK_NOTHROW(Annotated(R"("text":")" + std::string(4000, 'x') + '"'));
  CHECK_THROWS_WITH(Annotated(R"("text":")" + std::string(4001, 'x') + '"'), Contains("much text"));
  CHECK_THROWS_AS(Annotated(R"("points":)" + std::string(32'000, '[') + std::string(32'000, ']')),
                  InputError);
}

}  // namespace
}  // namespace kelpie
