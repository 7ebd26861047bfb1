// The decoders against worked examples and real recordings.

#include <map>
#include <sstream>

#include <catch2/catch.hpp>

#include "sensors/drivers/co2/mhz19.hpp"
#include "sensors/drivers/lasers/rplidar_codec.hpp"
#include "sensors/drivers/lasers/scip.hpp"
#include "sensors/drivers/pioneer/p2os_codec.hpp"
#include "sensors/drivers/xsens/mt_codec.hpp"
#include "test/drivers/rig/models.hpp"
#include "test/support/locations.hpp"
#include "test/support/scratch_dir.hpp"

namespace kelpie {
namespace {

using test::Hex;

template <class Take>
auto DecodePieces(const std::vector<std::string_view>& pieces, Take take, Inbox& inbox) {
  std::vector<typename decltype(take(inbox))::value_type> messages;
  for (const std::string_view piece : pieces) {
    inbox.Append(piece);
    while (auto message = take(inbox)) messages.push_back(*message);
  }
  return messages;
}

// The messages in `bytes`. They must be the same, by `key`, when the bytes come one at a time, and
// when they come in two parts split at any byte, unless that is too much work.
template <class Take, class Key>
auto DecodeEveryWay(std::string_view bytes, Take take, Key key, std::uint64_t garbage = 0) {
  constexpr std::size_t kMostToSplit = 25'000;
  Inbox whole;
  auto messages = DecodePieces({bytes}, take, whole);
  CHECK(whole.skipped() == garbage);
  const auto is_same = [&](const std::vector<std::string_view>& pieces) {
    Inbox inbox;
    return std::ranges::equal(DecodePieces(pieces, take, inbox), messages, {}, key, key) &&
           inbox.skipped() == garbage;
  };
  std::vector<std::string_view> singly;
  int bad_splits = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    singly.push_back(bytes.substr(at, 1));
    if (bytes.size() > kMostToSplit) continue;
    bad_splits += is_same({bytes.substr(0, at), bytes.substr(at)}) ? 0 : 1;
  }
  CHECK(is_same(singly));
  CHECK(bad_splits == 0);
  return messages;
}

std::vector<scip::Reply> ScipReplies(std::string_view bytes, std::string_view request = "",
                                     std::uint64_t garbage = 0) {
  return DecodeEveryWay(
      bytes, [=](Inbox& inbox) { return scip::TakeReply(inbox, request); },
      [](const scip::Reply& reply) { return std::tie(reply.echo, reply.status, reply.lines); },
      garbage);
}

std::vector<mt::Frame> MtFrames(std::string_view bytes, std::uint64_t garbage = 0) {
  return DecodeEveryWay(
      bytes, mt::TakeFrame, [](const mt::Frame& frame) { return std::tie(frame.id, frame.data); },
      garbage);
}

Attitude AttitudeOf(const mt::Measurement& measurement, double& yaw_rad) {
  AttitudeEstimator estimator(HeadingFrom::orientation);
  estimator.Add({.orientation = {{1, 0, 0, 0}}}, {}, 0);
  const Attitude attitude = estimator.Add(measurement.inertial, {}, 0.01).value();
  yaw_rad = attitude.yaw_rad;
  return attitude;
}

void CheckAngles(const mt::Measurement& measurement, Vec3 expected_deg, double margin_deg) {
  double yaw_rad = 0;
  const Attitude attitude = AttitudeOf(measurement, yaw_rad);
  CHECK(Degrees(attitude.roll_rad) == Approx(expected_deg.x).margin(margin_deg));
  CHECK(Degrees(attitude.pitch_rad) == Approx(expected_deg.y).margin(margin_deg));
  CHECK(Degrees(yaw_rad) == Approx(expected_deg.z).margin(margin_deg));
}

const std::string kScipExample =
    Hex("47 44 30 33 38 34 30 33 38 36 30 31 0A 30 30 50 0A 33 64 39 30 30 0A 30 43 42 31 44 68 30 "
        "30 43 65 0A 0A");

TEST_CASE("SCIP: the worked example gives two ranges and a failed beam") {
  const auto replies = ScipReplies(kScipExample);
  REQUIRE(replies.size() == 1);
  const scip::Sweep sweep = scip::DecodeSweep(replies[0]).value();
  CHECK(sweep.time_ms == 1'000'000);
  CHECK(sweep.values == std::vector<std::uint32_t>{1234, 5432, 19});
  const LaserScan scan = scip::ToScan(sweep, {"URG-04LX", 20, 5600, 1024, 44, 725, 384, 600});
  CHECK(scan.angle_min_rad == 0);
  CHECK(scan.angle_increment_rad == Approx(2 * kPi / 1024));
  CHECK(scan.ranges_m[0] == 1.234F);
  CHECK(std::isnan(scan.ranges_m[2]));
}

TEST_CASE("SCIP: a damaged or cut reply is skipped, and the next is read") {
  std::string damaged = kScipExample;
  damaged[26] ^= 1;
  for (const std::string& junk :
       {damaged, kScipExample.substr(0, 27), Hex("00 FF 47 0A 0A 47 44")}) {
    CHECK(ScipReplies(junk + kScipExample, "GD0384", junk.size()).size() == 1);
  }
  CHECK_FALSE(scip::DecodeSweep({"GD0384038701", "00", {"3d90", "0CB1Dh00C"}}));
}

TEST_CASE("SCIP: which error codes mean no echo depends on the model") {
  const scip::Sweep sweep{.values = {0, 1, 6, 65533}};
  const auto no_echo = [&](const char* model) {
    std::vector<bool> flags;
    for (const float range_m :
         scip::ToScan(sweep, {model, 20, 30000, 1440, 0, 3, 2, 2400}).ranges_m) {
      CHECK_FALSE(std::isfinite(range_m));
      flags.push_back(std::isinf(range_m));
    }
    return flags;
  };
  CHECK(no_echo("URG-04LX") == std::vector{true, false, true, true});
  CHECK(no_echo("UST-10LX") == std::vector{false, true, false, true});
}

TEST_CASE("SCIP: the recordings of three real lasers are read whole") {
  const auto data = test::PublicData();
  if (!data) return;
  // The figures come from a separate decoding in Python. The sum weights each value by its place.
  const auto [file, model, count, beams, time_ms, weighted_sum] = GENERATE(
      table<std::string, std::string, std::size_t, std::size_t, std::uint32_t, std::uint64_t>(
          {{"urg_04lx", "URG-04LX", 10, 682, 6968830, 210945125},
           {"utm_30lx", "UTM-30LX", 11, 1081, 4821609, 704968721},
           {"uxm_30lx_e", "UXM-30LX-E", 22, 761, 3293169, 426389603}}));
  const auto replies =
      ScipReplies(test::Contents(*data / "captures/hokuyo" / (file + ".from_device.bin")));
  REQUIRE(replies.size() == count);
  const scip::Geometry geometry = scip::DecodeGeometry(replies[2]).value();
  CHECK(geometry.model == model);
  const scip::Sweep sweep = scip::DecodeSweep(replies.back()).value();
  CHECK(sweep.time_ms == time_ms);
  REQUIRE(sweep.values.size() == beams);
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < beams; ++i) sum += (i + 1) * sweep.values[i];
  CHECK(sum == weighted_sum);
  const LaserScan scan = scip::ToScan(sweep, geometry);
  CHECK(BeamBearing(scan, geometry.front_step - geometry.first_step) == Approx(0).margin(1e-9));
  if (model == "URG-04LX") CHECK(std::ranges::count(sweep.values, 0U) == 94);
}

TEST_CASE("RPLidar: requests and samples are as in the worked examples") {
  using rplidar::Order;
  CHECK(rplidar::Request(Order::scan) == Hex("A5 20"));
  CHECK(rplidar::Request(Order::motor_board, Hex("0 0 0 0")) == Hex("A5 FF 04 00 00 00 00 5E"));
  CHECK(rplidar::Request(Order::motor_pwm, Hex("94 02")) == Hex("A5 F0 02 94 02 C1"));
  CHECK(rplidar::Request(Order::motor_rpm, Hex("58 02")) == Hex("A5 A8 02 58 02 55"));
  CHECK(DecodeEveryWay(
            Hex("52 50 A5 5A 03 00 00 00 06 02 01 80"),
            [](Inbox& inbox) { return rplidar::TakeAnswer(inbox, Order::health); }, std::identity(),
            2) == std::vector{Hex("02 01 80")});

  const auto key = [](const rplidar::Sample& sample) {
    return std::tuple(sample.starts_turn, sample.quality, sample.angle_deg, sample.range_mm);
  };
  const auto samples = DecodeEveryWay(
      Hex("3D 41 00 A0 0F  BE 01 2D 49 13  02 01 5A 00 00"),
      [decoder = rplidar::SampleDecoder()](Inbox& inbox) mutable { return decoder.Take(inbox); },
      key);
  REQUIRE(samples.size() == 3);
  CHECK(key(samples[0]) == std::tuple(true, 15, 0.5, 1000.0));
  CHECK(key(samples[1]) == std::tuple(false, 47, 90.0, 1234.25));
  CHECK(key(samples[2]) == std::tuple(false, 0, 180.0, 0.0));
}

TEST_CASE("RPLidar: uneven samples out of order land on the beams to their right") {
  const LaserScan scan = rplidar::ToScan({{.angle_deg = 359, .range_mm = 1000},
                                          {.angle_deg = 175, .range_mm = 0},
                                          {.angle_deg = 95, .range_mm = 2000},
                                          {.angle_deg = 181, .range_mm = 3000}});
  CHECK(BeamBearing(scan, 1) == Approx(-kPi / 2));
  CHECK(std::vector(scan.ranges_m.begin(), scan.ranges_m.end() - 1) == std::vector<float>{1, 2, 3});
  CHECK(std::isnan(scan.ranges_m[3]));
}

TEST_CASE("RPLidar: samples without an echo run ahead, and hide no thin leg") {
  const double ahead_deg = GENERATE(5.0, 6.3, 7.0);
  const double first_deg = GENERATE(0.0, 0.3, 0.5);
  std::vector<rplidar::Sample> turn;
  for (int i = 0; i < 360; ++i) {
    const bool is_leg = i % 30 == 3;
    turn.push_back({.angle_deg = std::fmod(first_deg + i + (is_leg ? 0 : ahead_deg), 360),
                    .range_mm = is_leg ? 1500.0 : 0.0});
  }
  const LaserScan scan = rplidar::ToScan(turn);
  for (int leg = 3; leg < 360; leg += 30)
    CHECK(scan.ranges_m[std::lround(first_deg + leg)] == 1.5F);
  CHECK(std::ranges::count(scan.ranges_m, INFINITY) >= 360 - 2 * 12);  // And no beam has failed.
}

TEST_CASE("RPLidar: of two echoes on one beam, a thin leg's beats the wall's") {
  const LaserScan scan = rplidar::ToScan({{.angle_deg = 0, .range_mm = 3000},
                                          {.angle_deg = 120, .range_mm = 3000},
                                          {.angle_deg = 140, .range_mm = 800}});
  CHECK(scan.ranges_m[1] == 0.8F);
}

TEST_CASE("Xsens: frames are as in the worked examples") {
  CHECK(mt::Encode({mt::go_to_config}) == Hex("FA FF 30 00 D1"));
  CHECK(mt::Encode({mt::output_settings, Hex("00 00 00 05")}) == Hex("FA FF D2 04 00 00 00 05 26"));
  const auto frames =
      MtFrames(Hex("FA FF 36 07  FA FF 32 0E 3F 80 00 00 C0 00 00 00 42 B4 00 00 01 02 49  FA FF "
                   "36 18 10 20 "
                   "02 01 02 20 10 10 3F 35 04 F3 00 00 00 00 00 00 00 00 3F 35 04 F3 68"),
               /*garbage=*/4);
  REQUIRE(frames.size() == 2);
  const mt::Measurement old = mt::DecodeMtData(frames[0].data, {.mode = 4, .settings = 5}).value();
  CHECK(old.counter == 258);
  CheckAngles(old, {1, -2, 90}, 1e-4);
  CHECK_FALSE(mt::DecodeMtData(frames[0].data, {.mode = 4, .settings = 1}));
  const mt::Measurement recent = mt::DecodeMtData2(frames[1].data).value();
  CHECK(recent.counter == 258);
  CheckAngles(recent, {0, 0, 90}, 1e-4);
  CHECK_FALSE(mt::DecodeMtData2(frames[1].data.substr(0, 20)));

  const std::string long_data(300, '\xFA');
  CHECK(MtFrames(mt::Encode({0x36, long_data})).at(0).data == long_data);
}

// The numbers under each heading of one message in a .golden file.
using Golden = std::map<std::string, std::vector<double>>;

std::vector<Golden> ReadGolden(const std::filesystem::path& file) {
  std::istringstream lines(test::Contents(file));
  std::vector<Golden> messages(1);
  std::string heading;
  for (std::string line; std::getline(lines, line);) {
    if (line.empty()) {
      messages.emplace_back();
    } else if (line[0] != ' ') {
      heading = line.substr(0, line.find_first_of("(:"));
    } else {
      const char* number = line.c_str() + line.find(':') + 1;
      messages.back()[heading].push_back(heading.starts_with("Status")
                                             ? std::strtoul(number, nullptr, 2)
                                             : std::strtod(number, nullptr));
    }
  }
  messages.pop_back();
  return messages;
}

void CheckAgainstGolden(const std::string& data, Golden golden) {
  const auto vector = [&](const char* heading) -> std::optional<Vec3> {
    if (!golden.contains(heading)) return std::nullopt;
    return Vec3{golden[heading][0], golden[heading][1], golden[heading][2]};
  };
  const mt::Measurement measurement = mt::DecodeMtData2(data).value();
  CHECK(measurement.counter == golden["PacketCounter"].at(0));
  CHECK(measurement.ticks == golden["SampleTimeFine"].at(0));
  for (const char* heading : {"StatusByte", "StatusWord"}) {
    if (golden.contains(heading)) CHECK(measurement.status == golden[heading][0]);
  }
  CHECK((measurement.inertial.acceleration_mps2 == vector("Acceleration")));
  CHECK((measurement.inertial.turn_radps == vector("RateOfTurn")));
  CHECK(measurement.inertial.orientation.has_value() ==
        (golden.contains("EulerAngles") || golden.contains("Quaternion")));
  if (const auto angles_deg = vector("EulerAngles")) CheckAngles(measurement, *angles_deg, 1e-6);
  if (!golden.contains("Quaternion")) return;

  // These frames hold a matrix too. Alone, it must give the same turn.
  const std::string matrix = data.substr(data.find(Hex("20 20 24")), 3 + 36);
  for (const mt::Measurement& decoded : {measurement, mt::DecodeMtData2(matrix).value()}) {
    double product = 0;
    for (int i = 0; i < 4; ++i)
      product += (*decoded.inertial.orientation)[i] * golden["Quaternion"][i];
    CHECK(std::abs(product) == Approx(1).margin(1e-6));
  }
}

TEST_CASE("Xsens: five real logs give their published values, in all four number formats") {
  const auto data = test::PublicData();
  if (!data) return;
  const std::filesystem::path folder = *data / "captures/xsens" / GENERATE("1", "2", "3", "4", "5");
  const auto frames = MtFrames(test::Contents(folder / "output.bin"));
  const std::vector<Golden> golden = ReadGolden(folder / "output.golden");
  REQUIRE(frames.size() == 100);
  REQUIRE(golden.size() == 100);
  for (std::size_t i = 0; i < frames.size(); ++i) CheckAgainstGolden(frames[i].data, golden[i]);
}

TEST_CASE("Xsens: a real log that begins in mid-frame loses no later one") {
  const auto data = test::PublicData();
  if (!data) return;
  Inbox inbox;
  const std::string bytes = test::Contents(*data / "captures/xsens/mti_gnss_recording.bin");
  const auto frames = DecodePieces({bytes}, mt::TakeFrame, inbox);
  CHECK(frames.size() == 4936);  // By a separate count in Python.
  CHECK(MtFrames(bytes, inbox.skipped()).size() == frames.size());
  CHECK(std::ranges::all_of(
      frames, [](const mt::Frame& frame) { return mt::DecodeMtData2(frame.data).has_value(); }));
}

TEST_CASE("P2OS: commands and the information packet are as in the worked examples") {
  using p2os::Order;
  CHECK(p2os::Encode(Order::open) == Hex("FA FB 03 01 00 01"));
  CHECK(p2os::Encode(Order::stop) == Hex("FA FB 03 1D 00 1D"));
  CHECK(p2os::Encode(Order::enable, 1) == Hex("FA FB 06 04 3B 01 00 05 3B"));
  CHECK(p2os::Encode(Order::speed, 300) == Hex("FA FB 06 0B 3B 2C 01 37 3C"));
  CHECK(p2os::Encode(Order::speed, -300) == Hex("FA FB 06 0B 1B 2C 01 37 1C"));
  CHECK(p2os::Encode(Order::turn_rate, -30) == Hex("FA FB 06 15 1B 1E 00 33 1B"));
  CHECK(p2os::Encode(Order::sonar, 0) == Hex("FA FB 06 1C 3B 00 00 1C 3B"));

  // The false header before it promises 200 bytes, which must not be waited for.
  const auto payloads = DecodeEveryWay(
      Hex("FA FB C8  FA FB 1E 33 E8 03 FB 7F 00 04 C8 00 C8 00 7D 01 00 00 04 01 00 00 01 03 DC 05 "
          "00 00 00 00 00 C7 D1"),
      p2os::TakePayload, std::identity(), /*garbage=*/3);
  const p2os::Sip sip = p2os::DecodeSip(payloads.at(0)).value();
  CHECK(sip.x == 1000);
  CHECK(p2os::CountStep(0, sip.y) == -5);
  CHECK(sip.heading_rad == Approx(kPi / 2));
  CHECK(std::pair(sip.left_mmps, sip.right_mmps) == std::pair(200, 200));
  CHECK(sip.battery_v == 12.5);
  CHECK((sip.left_stalled && !sip.right_stalled && sip.motors_on && !sip.turn_radps));

  const p2os::Sip newer = p2os::DecodeSip(payloads[0] + Hex("09 01 00 9C FF")).value();
  CHECK(newer.battery_v == 26.5);
  CHECK(newer.turn_radps == Approx(Radians(-10)));
  CHECK_FALSE(p2os::DecodeSip(payloads[0].substr(0, 12)));
}

TEST_CASE("MH-Z19: request and reply are as in the worked example") {
  CHECK(mhz19::Request(mhz19::kRead) == Hex("FF 01 86 00 00 00 00 00 79"));
  CHECK(DecodeEveryWay(Hex("FF 86 03  FF 86 03 20 40 00 00 00 17"), mhz19::TakePpm, std::identity(),
                       /*garbage=*/3) == std::vector{800});
}

}  // namespace
}  // namespace kelpie
