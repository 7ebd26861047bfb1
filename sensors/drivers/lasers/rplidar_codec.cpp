#include "sensors/drivers/lasers/rplidar_codec.hpp"

#include "sensors/drivers/line/wire_numbers.hpp"

namespace kelpie::rplidar {
namespace {

constexpr std::size_t kSampleBytes = 5;
constexpr std::size_t kConvincingRun = 6;

std::optional<Sample> SampleAt(std::string_view bytes, std::size_t offset) {
  const std::uint8_t flags = ByteAt(bytes, offset);
  const auto angle = LittleEndian<std::uint16_t>(bytes, offset + 1);
  const Sample sample{.starts_turn = (flags & 1) != 0,
                      .quality = flags >> 2,
                      .angle_deg = (angle >> 1) / 64.0,
                      .range_mm = LittleEndian<std::uint16_t>(bytes, offset + 3) / 4.0};
  const bool is_sound =
      sample.starts_turn != ((flags & 2) != 0) && (angle & 1) != 0 && sample.angle_deg <= 360;
  return is_sound ? std::optional(sample) : std::nullopt;
}

bool BeginsWithRun(std::string_view bytes) {
  constexpr double kWidestStepDeg = 10;
  double turned_deg = 0;
  std::optional<Sample> previous;
  for (std::size_t i = 0; i < kConvincingRun; ++i) {
    const std::optional<Sample> sample = SampleAt(bytes, i * kSampleBytes);
    if (!sample) return false;
    const double step_deg =
        std::remainder(sample->angle_deg - previous.value_or(*sample).angle_deg, 360);
    if (std::abs(step_deg) > kWidestStepDeg) return false;
    turned_deg += step_deg;
    previous = sample;
  }
  return turned_deg > 0;
}

// Where each sample lies, counted in beams. Those without an echo lie evenly between the echoes on
// either side, and at the ends of the turn they go on one beam apart.
std::vector<double> PlacesInBeams(const std::vector<Sample>& turn) {
  const int beams = static_cast<int>(turn.size());
  std::vector<double> places(beams);
  std::optional<int> last;
  for (int i = 0; i < beams; ++i) {
    places[i] = turn[i].angle_deg / 360 * beams;
    if (turn[i].range_mm == 0) {
      if (last) places[i] = places[i - 1] + 1;
      continue;
    }
    const int steps = i - last.value_or(-1);
    const double span =
        last ? steps + std::remainder(places[i] - places[*last] - steps, beams) : steps;
    for (int back = 1; back < steps; ++back) places[i - back] = places[i] - back * span / steps;
    last = i;
  }
  return places;
}

}  // namespace

std::string Request(Order order, std::string_view payload) {
  std::string bytes = BytesOf({0xA5, static_cast<int>(order)});
  if ((static_cast<int>(order) & 0x80) == 0) return bytes;
  bytes += static_cast<char>(payload.size());
  bytes += payload;
  char parity = 0;
  for (const char byte : bytes) parity ^= byte;
  return bytes + parity;
}

std::optional<std::string> TakeAnswer(Inbox& inbox, Order order) {
  const auto [size, type] = order == Order::info     ? std::pair{20, 0x04}
                            : order == Order::health ? std::pair{3, 0x06}
                            : order == Order::scan   ? std::pair{5, 0x81}
                                                     : std::pair{4, 0xFF};
  const bool repeats = order == Order::scan;
  const std::string descriptor = BytesOf({0xA5, 0x5A, size, 0, 0, repeats ? 0x40 : 0, type});
  const std::size_t answer_size = repeats ? 0 : size;
  if (!inbox.SkipTo(descriptor) || inbox.size() < descriptor.size() + answer_size) {
    return std::nullopt;
  }
  inbox.Take(descriptor.size());
  return std::string(inbox.Take(answer_size));
}

std::optional<Sample> SampleDecoder::Take(Inbox& inbox) {
  while (inbox.size() >= (has_slipped_ ? kConvincingRun : 1) * kSampleBytes) {
    const std::optional<Sample> sample = SampleAt(inbox.bytes(), 0);
    if (sample && !has_slipped_) {
      inbox.Take(kSampleBytes);
      return sample;
    }
    // The first of a run may be garbage that happens to fit.
    has_slipped_ = !has_slipped_ || !BeginsWithRun(inbox.bytes());
    inbox.Skip(has_slipped_ ? 1 : kSampleBytes);
  }
  return std::nullopt;
}

// The angle of an echo is corrected for the parallax at its range, and that of a sample without one
// is not, so it runs several degrees ahead. As in Slamtec's SDK, it is placed by its rank in the
// turn.
LaserScan ToScan(const std::vector<Sample>& turn) {
  constexpr double kReachBeams = 0.75;  // Fills the gaps that uneven spacing would leave.
  const int beams = static_cast<int>(turn.size());
  LaserScan scan{.angle_increment_rad = -2 * kPi / beams,
                 .range_min_m = 0.05F,
                 .range_max_m = UINT16_MAX / 4000.0F,
                 .ranges_m = std::vector<float>(beams, NAN)};
  const std::vector<double> places = PlacesInBeams(turn);
  const auto index_of = [&](double beam) {
    return (static_cast<int>(beam) % beams + beams) % beams;
  };
  std::vector<double> misses(beams, kReachBeams);
  for (int i = 0; i < beams; ++i) {
    for (const double beam : {std::floor(places[i]), std::ceil(places[i])}) {
      const double miss = std::abs(beam - places[i]);
      if (miss >= misses[index_of(beam)]) continue;
      misses[index_of(beam)] = miss;
      const auto range_m = static_cast<float>(turn[i].range_mm / 1000);
      scan.ranges_m[index_of(beam)] = range_m == 0                 ? INFINITY
                                      : range_m < scan.range_min_m ? NAN
                                                                   : range_m;
    }
  }
  // No echo is lost to a sample without one, nor a thin leg to the wall behind it.
  constexpr float kOtherSurfaceM = 0.1F;
  for (int i = 0; i < beams; ++i) {
    const auto range_m = static_cast<float>(turn[i].range_mm / 1000);
    float& kept_m = scan.ranges_m[index_of(std::round(places[i]))];
    if (IsEcho(scan, range_m) && !(kept_m < range_m + kOtherSurfaceM)) kept_m = range_m;
  }
  return scan;
}

}  // namespace kelpie::rplidar
