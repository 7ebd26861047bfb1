// The link's algorithms, without sockets and on a simulated clock.

#include <catch2/catch.hpp>

#include "buffers/link/access_control.hpp"
#include "buffers/link/channel.hpp"
#include "buffers/link/grid_patch.hpp"
#include "buffers/link/session.hpp"
#include "buffers/link/value_codec.hpp"
#include "buffers/store/buffer_store.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {
namespace {

// Two channels, joined by a link with an endless queue, that carry 3.7 Mbit/s of offers.
class SimulatedLink {
 public:
  double bits_per_s = 1e6;
  double delay_s = 0.001;
  double loss = 0;  // What is lost is sent again, and all behind it waits.

  // The ages at which each buffer's values arrived, sorted.
  std::map<std::string, std::vector<double>> Run(double duration_s) {
    std::map<std::string, std::vector<double>> ages_s;
    for (const int end_ms = now_ms_ + static_cast<int>(duration_s * 1000); now_ms_ < end_ms;
         ++now_ms_) {
      const double now_s = now_ms_ / 1e3;
      if (now_ms_ % 20 == 0) Offer("pose", 100, now_s);
      if (now_ms_ % 50 == 0) Offer("scan", 2900, now_s);
      if (now_ms_ % 100 == 0) Offer("image", 40'000, now_s);
      for (const int side : {0, 1}) {
        while (std::optional<Parcel> parcel = ends_[side].NextToSend(now_s)) {
          const double bits = 8.0 * (parcel->chunk.view.size() + 150);
          free_s_[side] = std::max(free_s_[side], now_s) + bits / bits_per_s;
          const double resending_s = random_.Uniform(0, 1) < loss ? 2.5 * delay_s : 0;
          travelling_[side].emplace_back(free_s_[side] + delay_s + resending_s, std::move(*parcel));
        }
        for (auto& queue = travelling_[side]; !queue.empty() && queue[0].first <= now_s;
             queue.pop_front()) {
          const std::optional<WireValue> value = ends_[1 - side].Receive(queue[0].second, now_s);
          if (value) ages_s[value->header.buffer].push_back(now_s - value->header.stamp_s);
        }
      }
    }
    for (auto& [name, ages] : ages_s) std::ranges::sort(ages);
    return ages_s;
  }

 private:
  void Offer(const std::string& name, std::size_t size, double now_s) {
    ends_[0].outbox().Offer(name, {}, [=] {
      return WireValue{{.buffer = name, .stamp_s = now_s}, SharedBytes::Own(Bytes(size))};
    });
  }

  Random random_{1};
  int now_ms_ = 0;
  std::array<Channel, 2> ends_{Channel(kMaxValueBytes, 0), Channel(kMaxValueBytes, 0)};
  std::array<double, 2> free_s_{};
  std::array<std::deque<std::pair<double, Parcel>>, 2> travelling_;
};

TEST_CASE("On a link of 1 Mbit/s poses and scans stay fresh, and pictures still arrive") {
  SimulatedLink link;
  link.Run(2);
  auto ages_s = link.Run(30);
  CHECK(ages_s["pose"].back() < 0.1);
  CHECK(ages_s["scan"].back() < 0.2);
  CHECK(ages_s["image"].size() > 30);
}

TEST_CASE("The window follows a link whose rate falls or whose round trip grows") {
  SimulatedLink link;
  link.bits_per_s = 10e6;
  link.Run(5);
  link.delay_s = 0.05;
  link.Run(12);
  CHECK(link.Run(10)["image"].size() > 90);
  link.bits_per_s = 1e6;
  link.Run(3);
  CHECK(link.Run(10)["pose"].back() < 0.25);
}

TEST_CASE("The window stays open on a link that loses a tenth of its packets") {
  SimulatedLink link;
  link.bits_per_s = 5e6;
  link.delay_s = 0.05;
  link.loss = 0.1;
  link.Run(10);
  auto ages_s = link.Run(20);
  CHECK(ages_s["image"].size() > 60);
  CHECK(ages_s["pose"].size() > 300);
  CHECK(ages_s["pose"].back() < 0.5);
}

template <class Message>
WireValue Encoded(Message message, const Subscription& subscription,
                  std::shared_ptr<const Grid>& last_grid) {
  const SteppedClock clock;
  BufferStore store(clock);
  store.Write(Topic<Message>{"x"}, std::move(message));
  const Buffer& buffer = *store.Find("x");
  return Publication(buffer, buffer.Latest()).Encode(subscription, last_grid);
}

TEST_CASE("A map travels as its changed tiles, also when it grows or shrinks") {
  Random random(1);
  Grid grid{.frame = {.origin = {-5, -5}, .resolution_m = 0.05, .width = 300, .height = 210}};
  for (int i = 0; i < 300 * 210; ++i) grid.cells.push_back(random.Index(101));
  std::shared_ptr<const Grid> sent;
  Grid received;
  const auto bytes_to_send = [&](const Grid& next) {
    const WireValue value = Encoded(next, {.compress = true}, sent);
    Decode(value, received);
    CHECK((received.cells == next.cells));
    CHECK(received.frame.origin.x == next.frame.origin.x);
    return value.bytes.view.size();
  };
  CHECK(bytes_to_send(grid) > 40'000);
  grid.cells.back() = kUnknownCell;
  CHECK(bytes_to_send(grid) < 500);

  Grid grown{.frame = {.origin = {-6, -5.5}, .resolution_m = 0.05, .width = 333, .height = 250},
             .cells = Bytes(333 * 250, kUnknownCell)};
  for (int y = 0; y < 210; ++y) {
    std::copy_n(&grid.cells[y * 300], 300, &grown.cells[(y + 10) * 333 + 20]);
  }
  CHECK(bytes_to_send(grown) < 300);
  CHECK(bytes_to_send(grid) < 300);

  wire::GridPatchT patch = MakeGridPatch({}, grid);
  patch.grid->cells.pop_back();
  CHECK_THROWS_AS(ApplyGridPatch({}, patch), ProtocolError);
  patch.tiles = {70};
  CHECK_THROWS_AS(ApplyGridPatch({}, patch), ProtocolError);
}

TEST_CASE("A thermal image is JPEG only for a client that allows loss") {
  Random random(2);
  ThermalImage image{.width = 160, .height = 120};
  for (int i = 0; i < 160 * 120; ++i) {
    image.centikelvin.push_back(29315 + (i % 160 > 100 ? 1400 : 0) + random.Normal(30));
  }
  std::shared_ptr<const Grid> sent;
  Grid received;
  const auto decoded = [&](const WireValue& value) {
    const auto message = MessageTypeOf<ThermalImage>().parse(Decode(value, received).bytes.view);
    return std::static_pointer_cast<const ThermalImage>(message)->centikelvin;
  };
  CHECK((decoded(Encoded(image, {.compress = true}, sent)) == image.centikelvin));
  const WireValue lossy = Encoded(image, {.lossy = true}, sent);
  CHECK(lossy.bytes.view.size() < 38'400 / 8);
  CHECK(ToCelsius(decoded(lossy)[50]) == Approx(20).margin(1));
  CHECK(ToCelsius(decoded(lossy)[150]) == Approx(34).margin(1));
}

TEST_CASE("A catalogue whose entries all share one value is refused") {
  const auto catalogue_of = [](std::size_t entries) {
    flatbuffers::FlatBufferBuilder builder;
    const auto value = builder.CreateVector(Bytes(100'000));
    const auto entry = wire::CreateCatalogueEntry(builder, 0, 0, 0, 0, 0, 0, value);
    builder.Finish(
        wire::CreateCatalogue(builder, builder.CreateVector(std::vector(entries, entry))));
    return ParseWire<wire::CatalogueT>({builder.GetBufferPointer(), builder.GetSize()});
  };
  CHECK(catalogue_of(2).buffers.size() == 2);
  CHECK_THROWS_AS(catalogue_of(200), ProtocolError);
}

TEST_CASE("Every request that waits is answered, if only by saying that the server is busy") {
  Session session({1, "asker"}, kMaxValueBytes, 0);
  for (std::uint32_t id = 1; id <= 256; ++id) {
    session.CheckRoomForReply();
    session.Reply(id, "schema", "");
  }
  CHECK_THROWS_AS(session.CheckRoomForReply(), ProtocolError);

  for (std::uint32_t id = 1; id <= 256; ++id) {
    const Parcel reply = session.channel().outbox().NextChunk(kMaxChunkBytes, 0).value();
    REQUIRE(reply.packet.value->request_id == id);
    REQUIRE(reply.packet.value->error == (id <= 8 ? "" : kBusyReason));
  }
  CHECK_NOTHROW(session.CheckRoomForReply());
}

struct TwoStations {
  TwoStations() { HearBoth(10); }

  void HearBoth(double now_s) {
    access.Hear(north, true, now_s);
    access.Hear(south, true, now_s);
  }
  std::string Command(const ClientIdentity& client, Order order, double now_s, double age_s = 0) {
    const OperatorCommand command{.order = order};
    return access.JudgeValue(client, {.buffer = "operator_command", .echo_s = now_s - age_s},
                             &command, now_s);
  }
  std::string Stick(const ClientIdentity& client, double now_s, double age_s = 0) {
    const Joystick stick;
    return access.JudgeValue(client, {.buffer = "joystick", .echo_s = now_s - age_s}, &stick,
                             now_s);
  }

  const ClientIdentity north{1, "north", true};
  const ClientIdentity south{2, "south", true};
  AccessControl access{{}, true};
};

TEST_CASE_METHOD(TwoStations, "A command expires by the stamp that it echoes, but a stop never") {
  CHECK(Stick(north, 10, 0.39).empty());
  CHECK(Stick(north, 10, 0.41) == kExpiredReason);
  CHECK(Command(north, Order::home, 10, 0.99).empty());
  CHECK(Command(north, Order::home, 10, 1.01) == kExpiredReason);
  CHECK(Command(north, Order::home, 10, -5) == kExpiredReason);
  CHECK(Command(north, Order::home, 10, NAN) == kExpiredReason);
  CHECK(Command(north, Order::stop, 10, 60).empty());
}

TEST_CASE_METHOD(TwoStations, "Control passes only when it is handed over or seized") {
  CHECK(access.CountPresent(10).operators == 0);
  access.Ask(north, ControlRequest::take, 10);
  CHECK(access.CountPresent(10).operators == 1);
  CHECK(access.CountPresent(10).watchers == 1);

  access.Ask(south, ControlRequest::take, 10);
  CHECK(access.StandingOf(north, 10).requester == "south");
  CHECK(Command(south, Order::home, 10) == "north holds control");
  CHECK(Stick(south, 10) == "north holds control");
  CHECK(Command(south, Order::stop, 10).empty());

  access.Ask(north, ControlRequest::keep, 10);
  CHECK(access.StandingOf(north, 10).requester.empty());
  access.Ask(south, ControlRequest::take, 10);
  access.Ask(north, ControlRequest::release, 10);
  CHECK(Command(south, Order::home, 10).empty());
  CHECK(Command(north, Order::home, 10) == "south holds control");

  access.Ask(north, ControlRequest::seize, 10);
  CHECK(access.StandingOf(north, 10).has_control);
}

TEST_CASE_METHOD(TwoStations, "A holder who is out of reach blocks nobody, and resumes on return") {
  access.Ask(north, ControlRequest::take, 10);
  CHECK(access.CountPresent(11).operators == 0);
  CHECK(Command(south, Order::home, 11).empty());
  HearBoth(12);
  CHECK(Command(south, Order::home, 12) == "north holds control");
  access.Ask(south, ControlRequest::take, 14);
  CHECK(access.StandingOf(south, 14).has_control);
}

TEST_CASE_METHOD(TwoStations, "Two joysticks never mix, and a change of driver leaves a gap") {
  CHECK(Stick(north, 10).empty());
  access.Ask(south, ControlRequest::take, 10);
  CHECK(Stick(south, 10.4) == "another joystick is driving");
  CHECK(Stick(south, 10.6).empty());
}

}  // namespace
}  // namespace kelpie
