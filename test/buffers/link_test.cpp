// The server and its clients, over real sockets on loopback.

#include <set>
#include <thread>

#include <catch2/catch.hpp>
#include <zmq.hpp>

#include "buffers/link/buffer_server.hpp"
#include "buffers/link/commander.hpp"
#include "buffers/link/endpoint.hpp"
#include "buffers/link/socket.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/random.hpp"
#include "test/support/process.hpp"
#include "test/support/relay.hpp"

namespace kelpie {
namespace {

using Catch::Contains;
using test::Relay;

constexpr const char* kAnyPort = "tcp://127.0.0.1:*";

struct ServedStore {
  explicit ServedStore(ServerOptions options = {.endpoint = kAnyPort})
      : server(store, std::move(options)) {}

  SteadyClock clock{1000};
  BufferStore store{clock};
  BufferServer server;
};

// A client that keeps what it has been told.
struct Viewer {
  explicit Viewer(ClientOptions options) : client(std::move(options)) {
    client.AwaitConnection(30);
  }

  bool PollUntil(const std::function<bool()>& condition) {
    for (const double end_s = LinkNowS() + 30; !condition();) {
      if (LinkNowS() > end_s) return false;
      LinkEvents events = client.Poll(0.005);
      for (WireValue& value : events.values) newest[value.header.buffer] = value;
      for (WireValue& reply : events.replies) replies.push_back(reply);
      for (Refusal& refusal : events.refusals) refusals.push_back(refusal.reason);
    }
    return true;
  }

  void PollFor(double duration_s) {
    PollUntil([end_s = LinkNowS() + duration_s] { return LinkNowS() > end_s; });
  }

  bool Sees(const std::string& buffer, std::uint64_t sequence) {
    return PollUntil(
        [&] { return newest.contains(buffer) && newest[buffer].header.sequence == sequence; });
  }

  std::string NextRefusal() {
    PollUntil([&] { return !refusals.empty(); });
    return refusals.empty() ? "" : std::exchange(refusals, {}).front();
  }

  BufferClient client;
  std::map<std::string, WireValue> newest;
  std::vector<WireValue> replies;
  std::vector<std::string> refusals;
};

ColorImage NoisyImage(std::size_t size, std::uint64_t seed) {
  Random random(seed);
  ColorImage image{.jpeg = Bytes(size)};
  for (std::uint8_t& byte : image.jpeg) byte = random.Index(256);
  return image;
}

TEST_CASE("A late client gets the current value at once, and follows a replay's seek backwards") {
  ServedStore robot;
  for (const double x : {1, 2, 3}) robot.store.Write(topics::kPose, {.x = x});
  Viewer viewer({.endpoint = robot.server.endpoint()});
  viewer.client.Subscribe({.buffer = "pose"});
  viewer.client.Subscribe({.buffer = "scan"});
  REQUIRE(viewer.Sees("pose", 3));
  CHECK(MessageIn<Pose>(viewer.newest["pose"])->x == 3);
  CHECK(viewer.client.RobotNowS() == Approx(robot.clock.NowS()).margin(0.5));

  Buffer& pose = robot.store.Declare(topics::kPose);
  pose.Restore({std::make_shared<Pose>(Pose{.x = 1}), 1, 0.5});
  REQUIRE(viewer.Sees("pose", 1));
  CHECK(viewer.newest["pose"].header.stamp_s == 0.5);
  pose.Restore({});
  CHECK(viewer.Sees("pose", 0));

  robot.store.Write(topics::kScan, {});  // This buffer did not exist at the subscription.
  CHECK(viewer.Sees("scan", 1));
}

TEST_CASE("A large value travels whole in both directions, to a listed buffer only") {
  ServedStore robot({.endpoint = kAnyPort, .link = {.writable = {"color_image", "map"}}});
  Viewer viewer({.endpoint = robot.server.endpoint()});
  viewer.client.Subscribe({.buffer = "color_image", .compress = true});
  const ColorImage image = NoisyImage(3'000'000, 1);
  viewer.client.Write(topics::kColorImage, image);
  REQUIRE(viewer.Sees("color_image", 1));
  CHECK((MessageIn<ColorImage>(viewer.newest["color_image"])->jpeg == image.jpeg));

  viewer.client.Write(topics::kBaseCommand, {});
  CHECK_THAT(viewer.NextRefusal(), Contains("link.writable"));
  viewer.client.Write(Topic<Pose>{"color_image"}, {});
  CHECK_THAT(viewer.NextRefusal(), Contains("holds kelpie.msg.ColorImage"));
  viewer.client.Write(topics::kMap, {.frame = {.resolution_m = 1, .width = 9, .height = 9}});
  CHECK_THAT(viewer.NextRefusal(), Contains("no sound kelpie.msg.Grid"));
  CHECK_FALSE(robot.store.Latest(topics::kMap));
}

TEST_CASE("A server for a replay refuses even a stop, and writes nothing itself") {
  ServedStore robot({.endpoint = kAnyPort, .accept_commands = false});
  Viewer viewer({.endpoint = robot.server.endpoint()});
  CHECK(viewer.client.standing().read_only);
  viewer.client.Write(topics::kOperatorCommand, {.serial = 1});
  CHECK_THAT(viewer.NextRefusal(), Contains("no commands"));
  CHECK(robot.store.All().empty());
}

TEST_CASE("A service's answer or its failure reaches the client") {
  const Service shout = [](const std::string& text) {
    if (text.empty()) throw std::runtime_error("nothing to shout");
    return text + "!";
  };
  ServedStore robot({.endpoint = kAnyPort, .services = {{"shout", shout}}});
  Viewer viewer({.endpoint = robot.server.endpoint()});
  const auto call = [&](const std::string& service, const std::string& argument) {
    viewer.replies.clear();
    viewer.client.Request(service, argument);
    REQUIRE(viewer.PollUntil([&] { return !viewer.replies.empty(); }));
    return viewer.replies[0];
  };
  CHECK(call("shout", "hey").bytes.text() == "hey!");
  CHECK(call("shout", "").header.error == "nothing to shout");
  CHECK_THAT(call("whisper", "").header.error, Contains("no such service"));
}

TEST_CASE("With keys, an unlisted key is turned away and a watcher may only stop") {
  const test::ScratchDir folder;
  const KeyPair robot_keys = KeyPair::Generate();
  const KeyPair pilot_keys = KeyPair::Generate();
  const KeyPair watcher_keys = KeyPair::Generate();
  robot_keys.Save(folder / "robot.key");
  ServedStore robot({.endpoint = kAnyPort,
                     .link = {.key_file = folder / "robot.key",
                              .operators = {pilot_keys.public_key},
                              .watchers = {watcher_keys.public_key},
                              .command_expiry_s = 10}});
  const auto with = [&](const KeyPair& keys) {
    return ClientOptions{
        .endpoint = robot.server.endpoint(), .keys = keys, .robot_key = robot_keys.public_key};
  };
  const auto last_serial = [&] {
    const Sample<OperatorCommand> command = robot.store.Latest(topics::kOperatorCommand);
    return command ? command->serial : 0;
  };

  CHECK_THROWS_WITH(Viewer(with(KeyPair::Generate())), Contains("does not list our key"));
  CHECK_THROWS_WITH(Viewer({.endpoint = robot.server.endpoint()}), Contains("ask for keys"));

  Viewer watcher(with(watcher_keys));
  watcher.client.AskControl(ControlRequest::seize);
  watcher.client.Write(topics::kOperatorCommand, {.serial = 1, .order = Order::autonomy_on});
  CHECK_THAT(watcher.NextRefusal(), Contains("watcher"));
  watcher.client.Write(topics::kJoystick, {.dead_man = true});
  CHECK_THAT(watcher.NextRefusal(), Contains("watcher"));
  CHECK(last_serial() == 0);
  CHECK_FALSE(watcher.client.standing().has_control);
  watcher.client.Write(topics::kOperatorCommand, {.serial = 2, .order = Order::stop});
  CHECK(watcher.PollUntil([&] { return last_serial() == 2; }));

  Viewer pilot(with(pilot_keys));
  pilot.client.Write(topics::kOperatorCommand, {.serial = 3, .order = Order::release});
  CHECK(pilot.PollUntil([&] { return last_serial() == 3; }));
}

TEST_CASE("Only an address of this machine counts as local") {
  for (const char* local : {"tcp://127.0.0.1:1", "tcp://127.8.0.1:*", "tcp://localhost:1",
                            "tcp://[::1]:1", "ipc:///tmp/x"}) {
    CHECK(IsLocalEndpoint(local));
  }
  for (const char* open : {"tcp://*:1", "tcp://0.0.0.0:1", "tcp://eth0:1", "tcp://[::]:1",
                           "tcp://127.0.0.1.example:1", "tcp://127.0.0.1:0;robot.example:1"}) {
    CHECK_FALSE(IsLocalEndpoint(open));
  }
  for (const char* bad : {"", "127.0.0.1:1", "tcp://127.0.0.1", "tcp://:1", "tcp://a:70000"}) {
    CHECK_THROWS_AS(IsLocalEndpoint(bad), InputError);
  }
}

TEST_CASE("Malformed and oversize messages end their own connection and no other") {
  ServedStore robot;
  Viewer viewer({.endpoint = robot.server.endpoint()});
  viewer.client.Subscribe({.buffer = "pose"});

  zmq::context_t context;
  const auto farewell_for = [&](const Bytes& bytes) {
    zmq::socket_t socket(context, zmq::socket_type::dealer);
    socket.set(zmq::sockopt::linger, 0);
    socket.connect(robot.server.endpoint());
    socket.send(zmq::buffer(bytes));
    std::vector<zmq::message_t> frames;
    REQUIRE(test::Eventually([&] { return !(frames = ReceiveFrames(socket)).empty(); }));
    return ParseParcel(frames).packet.farewell;
  };
  CHECK_THAT(farewell_for(NoisyImage(300, 2).jpeg), Contains("malformed"));
  CHECK_THAT(farewell_for(Bytes(20'000)), Contains("16 KB"));
  Packet packet;
  CHECK_THAT(farewell_for(SerializeWire(packet)), Contains("no hello"));
  packet.hello = std::make_unique<wire::HelloT>(wire::HelloT{.protocol = 99});
  CHECK_THAT(farewell_for(SerializeWire(packet)), Contains("protocol 1"));
  packet.hello->protocol = kProtocolVersion;
  packet.transfer = 5;
  CHECK_THAT(farewell_for(SerializeWire(packet)), Contains("no value"));
  packet.value = std::make_unique<ValueHeader>(ValueHeader{.size = 1 << 30});
  CHECK_THAT(farewell_for(SerializeWire(packet)), Contains("allowed"));
  packet.chunks_received = 5;
  CHECK_THAT(farewell_for(SerializeWire(packet)), Contains("acknowledged"));

  robot.store.Write(topics::kPose, {});
  CHECK(viewer.Sees("pose", 1));
}

TEST_CASE(
    "However many clients are connected, a stop gets through, and a further watcher is told") {
  ServedStore robot;
  Packet packet;
  packet.hello = std::make_unique<wire::HelloT>(wire::HelloT{.protocol = kProtocolVersion});
  zmq::context_t context;
  std::vector<zmq::socket_t> crowd;
  const auto farewell_of = [](zmq::socket_t& socket) {
    std::vector<zmq::message_t> frames = ReceiveFrames(socket);
    return frames.empty() ? "" : ParseParcel(frames).packet.farewell;
  };
  for (int count = 0; count < 200; ++count) {
    zmq::socket_t& socket = crowd.emplace_back(context, zmq::socket_type::dealer);
    socket.set(zmq::sockopt::linger, 0);
    socket.connect(robot.server.endpoint());
  }
  for (zmq::socket_t& socket : crowd) socket.send(zmq::buffer(SerializeWire(packet)));
  std::vector<bool> is_dismissed(crowd.size());
  const auto count_dismissed = [&] {
    for (std::size_t i = 0; i < crowd.size(); ++i) {
      if (farewell_of(crowd[i]) == "too many clients are connected") is_dismissed[i] = true;
    }
    return std::ranges::count(is_dismissed, true);
  };
  REQUIRE(test::Eventually([&] { return count_dismissed() == 200 - 128 - 32; }));

  packet.hello.reset();
  packet.subscription = std::make_unique<Subscription>(Subscription{.buffer = "map"});
  for (zmq::socket_t& socket : crowd) socket.send(zmq::buffer(SerializeWire(packet)));
  CHECK(test::Eventually([&] { return count_dismissed() == 200 - 128; }));

  BufferClient client({.endpoint = robot.server.endpoint()});
  if (GENERATE(false, true)) client.Subscribe({.buffer = "map"});  // As a station does.
  Commander commander(client);
  commander.Send(topics::kOperatorCommand, {.order = Order::stop});
  CHECK(test::Eventually([&] {
    for (zmq::socket_t& socket : crowd) {
      socket.send(zmq::buffer(SerializeWire(Packet{})), zmq::send_flags::dontwait);
    }
    commander.Update(client.Poll(0.05));
    return static_cast<bool>(robot.store.Latest(topics::kOperatorCommand));
  }));
}

TEST_CASE("A mute peer is noticed within a second, and no command from the gap runs after it") {
  ServedStore robot;
  Relay relay(robot.server.endpoint());
  Viewer viewer({.endpoint = relay.endpoint()});
  Commander commander(viewer.client);

  relay.Mute(Relay::Muted::both);
  viewer.client.Write(topics::kJoystick, {.dead_man = true, .twist = {0.5, 0}});
  commander.Send(topics::kOperatorCommand, {.order = Order::autonomy_on});
  REQUIRE(viewer.PollUntil([&] { return !viewer.client.IsUp(); }));
  const LinkGauge& gauge = viewer.client.gauge();
  const double last_heard_s = LinkNowS() - gauge.SilenceS(LinkNowS());
  CHECK_FALSE(gauge.IsUp(last_heard_s + 1));
  const std::vector<Answer> answers = commander.Update({});
  REQUIRE(answers.size() == 1);
  CHECK(answers[0].progress == Progress::error);

  viewer.PollFor(0.5);
  relay.Mute(Relay::Muted::nothing);
  REQUIRE(viewer.PollUntil([&] { return viewer.client.IsUp(); }));
  viewer.PollFor(0.3);
  CHECK_FALSE(robot.store.Latest(topics::kJoystick));
  CHECK_FALSE(robot.store.Latest(topics::kOperatorCommand));
}

TEST_CASE("A stop that is given while the link is cut arrives when it returns") {
  ServedStore robot;
  Relay relay(robot.server.endpoint());
  Viewer viewer({.endpoint = relay.endpoint()});
  Commander commander(viewer.client);
  relay.Cut(true);
  REQUIRE(viewer.PollUntil([&] { return !viewer.client.IsUp(); }));
  commander.Send(topics::kOperatorCommand, {.order = Order::stop});
  relay.Cut(false);
  CHECK(viewer.PollUntil([&] {
    commander.Update({});
    return static_cast<bool>(robot.store.Latest(topics::kOperatorCommand));
  }));
}

TEST_CASE("A stalled viewer holds up nobody, and is current 2 s after a gap of 10 s") {
  ServedStore robot;
  Relay relay(robot.server.endpoint());
  Viewer stalled({.endpoint = relay.endpoint()});
  Viewer healthy({.endpoint = robot.server.endpoint()});
  for (Viewer* viewer : {&stalled, &healthy}) viewer->client.Subscribe({.buffer = "color_image"});
  stalled.PollFor(0.1);
  relay.Mute(Relay::Muted::both);
  relay.StrandConnections();

  std::vector<std::weak_ptr<const ColorImage>> images;
  for (const double end_s = LinkNowS() + 10; LinkNowS() < end_s;) {
    const auto image = std::make_shared<const ColorImage>(ColorImage{.jpeg = Bytes(40'000)});
    images.push_back(image);
    robot.store.Declare(topics::kColorImage).Write(image);
    REQUIRE(healthy.Sees("color_image", images.size()));
    const auto kept = std::ranges::count_if(images, [](auto& each) { return !each.expired(); });
    REQUIRE(kept <= static_cast<long>(topics::kColorImage.history) + 2);
    stalled.PollFor(0.1);
  }

  relay.Mute(Relay::Muted::nothing);
  const double gap_end_s = LinkNowS();
  REQUIRE(stalled.Sees("color_image", images.size()));
  CHECK(LinkNowS() - gap_end_s < 2);
  CHECK(relay.bytes_to_client() < 2 * 40'000);  // Nothing from the gap came first.
}

TEST_CASE("Through a throttled relay, poses overtake a picture that still arrives") {
  ServedStore robot;
  Relay relay(robot.server.endpoint());
  relay.Throttle(1e6);
  Viewer viewer({.endpoint = relay.endpoint()});
  robot.store.Write(topics::kColorImage, NoisyImage(150'000, 3));
  robot.store.Declare(topics::kPose);
  viewer.client.Subscribe({.buffer = "color_image"});
  viewer.client.Subscribe({.buffer = "pose"});
  for (std::uint64_t poses = 1; poses <= 4; ++poses) {
    robot.store.Write(topics::kPose, {});
    REQUIRE(viewer.Sees("pose", poses));
  }
  CHECK_FALSE(viewer.newest.contains("color_image"));
  CHECK(viewer.Sees("color_image", 1));
}

}  // namespace
}  // namespace kelpie
