#include <catch2/catch.hpp>

#include "schemas/messages/devices.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/messages/operator.hpp"
#include "test/support/memory_cap.hpp"
#include "test/support/shared_evidence.hpp"

namespace kelpie {
namespace {

template <class Message>
std::shared_ptr<const Message> ThroughBytes(const Message& message) {
  const MessageType& type = MessageTypeOf<Message>();
  Bytes bytes = type.serialize(&message);
  bytes.insert(bytes.begin(), 0);  // What arrives from a socket or a file is not aligned.
  return std::static_pointer_cast<const Message>(type.parse(std::span(bytes).subspan(1)));
}

TEST_CASE("A message survives the trip through unaligned bytes") {
  Annotations annotations;
  annotations.notes.push_back({.id = 4, .position = {1, 2}, .text = "gas"});
  annotations.keep_out_zones.push_back({.corners = {{0, 0}, {1, 0}, {1, 3}}});
  const auto again = ThroughBytes(annotations);
  REQUIRE(again);
  CHECK(again->notes.at(0).text == "gas");
  CHECK(again->notes.at(0).position == Vec2{1, 2});
  CHECK(again->keep_out_zones.at(0).corners.at(2) == Vec2{1, 3});
}

TEST_CASE("Bytes that are no sound message give nothing") {
  CHECK_FALSE(MessageTypeOf<Pose>().parse(Bytes{}));
  CHECK_FALSE(MessageTypeOf<Pose>().parse(Bytes(16, 0xFF)));
  CHECK(ThroughBytes(Grid{.frame = {.width = 2, .height = 1}, .cells = {0, 0}}));
  CHECK_FALSE(ThroughBytes(Grid{.frame = {.width = 2, .height = 2}, .cells = {0, 0}}));
  CHECK_FALSE(ThroughBytes(Joystick{.twist = {NAN, 0}}));
  CHECK_FALSE(ThroughBytes(OperatorCommand{.order = static_cast<Order>(99)}));
  CHECK_FALSE(ThroughBytes(BaseCommand{.twist = {0, INFINITY}}));
  CHECK_FALSE(ThroughBytes(HeadCommand{.pan_rad = NAN}));
  CHECK_FALSE(ThroughBytes(HeadState{.tilt_rad = NAN}));
  CHECK_FALSE(ThroughBytes(Corrections{.map_from_local = {{1, {NAN, 0, 0}}}}));
}

TEST_CASE("A message may share its texts, but not unfold to far more than its size") {
  const MessageType& type = MessageTypeOf<Victims>();
  const test::MemoryCap cap(100);
  CHECK(type.parse(test::SharedEvidence(1, 2, 1'000'000)));
  CHECK_FALSE(type.parse(test::SharedEvidence(1, 3, 1'000'000)));
  CHECK(type.parse(test::SharedEvidence(100, 10, 30)));
  CHECK_FALSE(type.parse(test::SharedEvidence(1, 100'000, 500'000)));  // 50 GB of text.
  CHECK_FALSE(type.parse(test::SharedEvidence(100'000, 100'000, 0)));  // Ten billion empty texts.

  const Victims many{.victims = std::vector(5000, Victim{.evidence = {"", "warm"}})};
  CHECK(ThroughBytes(many));
}

TEST_CASE("A message type that was never added is refused by name") {
  struct Stranger {
    struct TableType {
      static const char* GetFullyQualifiedName() { return "team.Stranger"; }
    };
  };
  CHECK_THROWS_WITH(MessageTypeOf<Stranger>(),
                    Catch::Contains("team.Stranger") && Catch::Contains("AddMessageType"));
}

TEST_CASE("The echo of an older command counts as executing") {
  CHECK(ProgressOf(8, Echo(7, Progress::done)) == Progress::executing);
  CHECK(ProgressOf(7, Echo(7, Progress::done)) == Progress::done);
}

TEST_CASE("A place moves with the correction of its own time") {
  const Corrections corrections{.map_from_local = {{10, {}}, {20, {0, 2, 0}}}};
  CHECK(Corrected(corrections, 5, Vec2{1, 0}) == Vec2{1, 0});
  CHECK(Corrected(corrections, 15, Vec2{1, 0}) == Vec2{1, 1});
  CHECK(Corrected(corrections, 99, Vec2{1, 0}) == Vec2{1, 2});
}

}  // namespace
}  // namespace kelpie
