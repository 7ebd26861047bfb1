// Each driver's whole conversation, with a device that says whatever the input holds.

#include <utility>

#include "schemas/messages/cues_soundness.hpp"
#include "schemas/messages/soundness.hpp"
#include "sensors/drivers/co2/mhz19.hpp"
#include "sensors/drivers/lasers/hokuyo.hpp"
#include "sensors/drivers/lasers/rplidar.hpp"
#include "sensors/drivers/line/wire_numbers.hpp"
#include "sensors/drivers/pioneer/pioneer.hpp"
#include "sensors/drivers/thermopile/tpa81.hpp"
#include "sensors/drivers/xsens/xsens.hpp"
#include "test/fuzz/target.hpp"

namespace kelpie::fuzz {
namespace {

class ScriptedPort final : public Port {
 public:
  explicit ScriptedPort(std::string& arrived) : arrived_(arrived) {}
  std::string Read() override { return std::exchange(arrived_, {}); }
  void Write(std::string_view /*bytes*/) override {}

 private:
  std::string& arrived_;
};

// Adds the framing and the checksum, which a mutation would seldom get right.
using Framer = std::string (*)(std::string_view content);

constexpr char kFramed = 'f';
constexpr char kRaw = 'r';

// Each part of the input is what arrives in 50 ms, after a byte that says whether to frame it.
// Returns the number of readings.
template <class Protocol, Framer kFrame>
int Converse(std::string_view input) {
  std::string arrived;
  typename LineSensor<Protocol>::Spec spec;
  if constexpr (requires { spec.protocol.warm_up_s; }) spec.protocol.warm_up_s = 0;
  LineSensor<Protocol> device(spec, [&] { return std::make_unique<ScriptedPort>(arrived); });
  int readings = 0;
  double now_s = 0;
  for (const std::string& part : Split(input)) {
    if (part.size() > 1) arrived += part[0] == kFramed ? kFrame(part.substr(1)) : part.substr(1);
    now_s += 0.05;
    try {
      for (; const auto reading = device.Poll(now_s); ++readings) {
        Expect(IsSound(*reading), "a reading is sound");
      }
    } catch (const DeviceFault&) {
      continue;  // It tries again.
    }
  }
  return readings;
}

// Leaves the driver time to begin, and then gives each of these in turn.
template <class Protocol, Framer kFrame>
std::string Script(char kind, const Inputs& sayings) {
  Inputs parts(4);
  for (const std::string& saying : sayings) parts.push_back(kind + saying);
  const std::string script = Join(parts);
  Expect(Converse<Protocol, kFrame>(script) > 0, "a seed leads to a reading");
  return script;
}

template <class Protocol, Framer kFrame>
void ParseDevice(std::string_view input) {
  Converse<Protocol, kFrame>(input);
}

std::string FrameScip(std::string_view content) {
  std::string reply;
  for (bool is_echo = true; !content.empty(); is_echo = false) {
    const std::string_view line = content.substr(0, content.find('\n'));
    content.remove_prefix(std::min(content.size(), line.size() + 1));
    reply += line;
    if (!is_echo) reply += static_cast<char>((ByteSum(line) & 0x3F) + 0x30);
    reply += '\n';
  }
  return reply + '\n';
}

Inputs HokuyoSeeds() {
  return {Script<HokuyoProtocol, FrameScip>(
      kFramed,
      {"QT\n0", "SCIP2.0\n00", "QT\n00",
       "PP\n00\nMODL:URG;\nDMIN:20;\nDMAX:5600;\nARES:8;\nAMIN:1;\nAMAX:3;\nAFRT:2;\nSCAN:600;",
       "MD0001000301000\n00", "MD0001000301000\n99\n0001\n0A00B0000",
       "MD0001000301000\n99\n0021\n0A00B0001"})};
}

std::string FrameRplidar(std::string_view content) { return "\xA5\x5A" + std::string(content); }

Inputs RplidarSeeds() {
  const auto answer = [](std::initializer_list<int> descriptor, std::size_t size) {
    return FrameRplidar(BytesOf(descriptor)) + std::string(size, '\0');
  };
  std::string turn;
  for (int angle_deg = 0; angle_deg < 360; angle_deg += 10) {
    const int angle = 128 * angle_deg + 1;
    turn += BytesOf({angle_deg == 0 ? 0x3D : 0x3E, angle, angle >> 8, 0, 16});
  }
  return {Script<RplidarProtocol, FrameRplidar>(
      kRaw, {answer({20, 0, 0, 0, 0x04}, 20), answer({3, 0, 0, 0, 0x06}, 3),
             answer({5, 0, 0, 0x40, 0x81}, 0), turn, turn, turn})};
}

std::string FrameP2os(std::string_view content) { return p2os::Encode(content); }

Inputs PioneerSeeds() {
  using namespace std::string_literals;
  const std::string sip = '\x32' + std::string(18, '\1') + std::string(12, '\0');
  return {Script<PioneerProtocol, FrameP2os>(kFramed,
                                             {"\0"s, "\1", "\2name\0Pioneer\0p3at\0"s, sip, sip})};
}

std::string FrameMt(std::string_view content) {
  return mt::Encode({ByteAt(content, 0), std::string(content.substr(1))});
}

Inputs XsensSeeds() {
  const std::string level = BytesOf({0x3F, 0x80}) + std::string(14, '\0');  // A quaternion.
  const std::string data2 = BytesOf({mt::mt_data2, 0x10, 0x60, 4, 0, 0, 1, 0, 0x80, 0x20, 12}) +
                            level.substr(0, 12) + BytesOf({0x20, 0x10, 16}) + level;
  const std::string configuration =
      BytesOf({mt::configuration + 1}) + std::string(104, '\1') + BytesOf({0, 0x04, 0, 0, 0, 0x01});
  const std::string data = BytesOf({mt::mt_data}) + level + BytesOf({0, 1});
  return {Script<XsensProtocol, FrameMt>(kFramed, {data2, data2}),
          Script<XsensProtocol, FrameMt>(
              kFramed, {BytesOf({mt::go_to_config + 1}), BytesOf({mt::error, 4}), configuration,
                        BytesOf({mt::go_to_measurement + 1}), data, data})};
}

std::string FrameMhz19(std::string_view content) {
  return '\xFF' + std::string(content) + static_cast<char>(-ByteSum(content));
}

Inputs Mhz19Seeds() {
  return {Script<Mhz19Protocol, FrameMhz19>(kFramed, {BytesOf({mhz19::kRead, 2, 0, 0, 0, 0, 0})})};
}

// Answers each read with the next bytes of the input, and is gone after the last.
class ScriptedBus final : public I2cBus {
 public:
  explicit ScriptedBus(std::string_view& unread) : unread_(unread) {}

  std::string Read(int /*chip*/, std::uint8_t /*first_register*/, std::size_t count) override {
    std::string bytes(unread_.substr(0, count));
    unread_.remove_prefix(bytes.size());
    if (bytes.size() < count) throw DeviceFault("nothing answers");
    return bytes;
  }

  void Write(int /*chip*/, std::uint8_t to_register, std::uint8_t value) override {
    Expect(to_register != 0 || value <= 31, "a command is a servo position, and no new address");
  }

 private:
  std::string_view& unread_;
};

// The first byte chooses the number of arrays and the task. Returns the number of pictures.
int SweepThermopile(std::string_view input) {
  if (input.empty()) return 0;
  const std::uint8_t choices = ByteAt(input, 0);
  input.remove_prefix(1);
  Tpa81::Spec spec;
  if ((choices & 1) != 0) spec.chips = {0x68, 0x69};
  Tpa81 device(spec, [&] { return std::make_unique<ScriptedBus>(input); });
  device.SetTask((choices & 2) != 0 ? Tpa81::Task::verify : Tpa81::Task::search);
  int pictures = 0;
  for (int second = 0; !input.empty(); ++second) {
    try {
      if (const std::optional<ThermalImage> image = device.Poll(second)) {
        Expect(IsSound(*image), "a reading is sound");
        ++pictures;
      }
    } catch (const DeviceFault&) {
      continue;  // It tries again.
    }
  }
  return pictures;
}

void ParseThermopile(std::string_view input) { SweepThermopile(input); }

Inputs ThermopileSeeds() {
  constexpr char kRoomC = 21;  // It also passes for a firmware's revision.
  Inputs seeds;
  for (const char choices : {0, 1, 2, 3}) {
    seeds.push_back(choices + std::string(600, kRoomC));
    Expect(SweepThermopile(seeds.back()) > 0, "a seed leads to a reading");
  }
  return seeds;
}

}  // namespace

std::vector<Target> DeviceTargets() {
  return {{"hokuyo", ParseDevice<HokuyoProtocol, FrameScip>, HokuyoSeeds},
          {"rplidar", ParseDevice<RplidarProtocol, FrameRplidar>, RplidarSeeds},
          {"pioneer", ParseDevice<PioneerProtocol, FrameP2os>, PioneerSeeds},
          {"xsens", ParseDevice<XsensProtocol, FrameMt>, XsensSeeds},
          {"mhz19", ParseDevice<Mhz19Protocol, FrameMhz19>, Mhz19Seeds},
          {"tpa81", ParseThermopile, ThermopileSeeds}};
}

}  // namespace kelpie::fuzz
