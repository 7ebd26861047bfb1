#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "buffers/json/message_json.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/operator.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/random.hpp"
#include "test/support/shared_evidence.hpp"

namespace kelpie {
namespace {

template <class Message>
std::string AsJson(const Message& message, PixelsAs pixels = PixelsAs::numbers) {
  const MessageType& type = MessageTypeOf<Message>();
  return MessageToJson(type.binary_schema, type.name, type.serialize(&message), pixels);
}

TEST_CASE("JSON has every field in the schema's order, with defaults and named enumerations") {
  CHECK(AsJson(OperatorCommand{.serial = 7, .goal = {1e-7, -2}}) ==
        R"({"serial":7,"order":"stop","goal":{"x":1e-07,"y":-2}})");
  CHECK(nlohmann::json::parse(AsJson(Odometry{}))["battery_charge"] == -1);
  CHECK(nlohmann::json::parse(AsJson(Status{.mode = Mode{9}}))["mode"] == 9);
}

TEST_CASE("JSON has null for infinity and NaN, and valid text whatever the bytes") {
  CHECK_THAT(AsJson(LaserScan{.ranges_m = {0.1F, INFINITY, NAN}}),
             Catch::Contains(R"("ranges_m":[0.1,null,null])"));
  const Annotations annotations{.notes = {{.text = "\"é\"\n\xff"}}};
  CHECK(nlohmann::json::parse(AsJson(annotations))["notes"][0]["text"] == "\"é\"\n\uFFFD");
}

TEST_CASE("Pixels are numbers, or base64 on request") {
  const ColorImage image{.jpeg = {'M', 'a', 'n', '!'}};
  CHECK_THAT(AsJson(image), Catch::Contains(R"("jpeg":[77,97,110,33])"));
  CHECK_THAT(AsJson(image, PixelsAs::base64), Catch::Contains(R"("jpeg":"TWFuIQ==")"));
}

TEST_CASE("A message that names one long text many times is not printed") {
  const MessageType& type = MessageTypeOf<Victims>();
  CHECK_NOTHROW(MessageToJson(type.binary_schema, type.name, test::SharedEvidence(1, 2, 100'000)));
  CHECK_THROWS_AS(
      MessageToJson(type.binary_schema, type.name, test::SharedEvidence(1, 200, 100'000)),
      InputError);
}

TEST_CASE("A damaged message or schema gives valid JSON or an input error") {
  const MessageType& type = MessageTypeOf<Victims>();
  const Victims victims{.victims = {{.id = 1, .evidence = {"warm", "moves"}}, {.id = 2}}};
  Random random(1);
  int refused = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    Bytes bytes = type.serialize(&victims);
    std::string schema(type.binary_schema);
    bytes[random.Index(static_cast<int>(bytes.size()))] = random.Index(256);
    schema[random.Index(static_cast<int>(schema.size()))] = static_cast<char>(random.Index(256));
    try {
      const std::string json = MessageToJson(schema, type.name, bytes);
      REQUIRE(nlohmann::json::accept(json));
    } catch (const InputError&) {
      ++refused;
    }
  }
  CHECK(refused > 100);
  CHECK_THROWS_AS(MessageToJson(type.binary_schema, "no.Such", {}), InputError);
  CHECK_THROWS_AS(MessageToJson("", type.name, {}), InputError);
}

}  // namespace
}  // namespace kelpie
