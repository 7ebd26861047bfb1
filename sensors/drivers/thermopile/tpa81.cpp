#include "sensors/drivers/thermopile/tpa81.hpp"

#include <array>
#include <cstdlib>

#include <fmt/core.h>

#include "sensors/drivers/line/wire_numbers.hpp"
#include "sensors/mount_options.hpp"

namespace kelpie {
namespace {

constexpr std::uint8_t kCommandRegister = 0;  // Read, it gives the firmware's revision.
constexpr std::uint8_t kRangeRegister = 1;    // Read, it gives the ambient temperature.
constexpr std::size_t kPixels = 8;
constexpr double kPixelRad = Radians(5.12);
constexpr int kCentrePosition = 16;
constexpr int kFullRange = 120;

}  // namespace

void Tpa81::Spec::Declare(Options options) {
  options.Require({"address"});
  options.Text("address", address, "The I2C bus, such as /dev/i2c-1");
  std::vector<std::string> names{"0x68"};
  options.Texts("chips", names, "The I2C address of each array, from the top");
  if (names.empty() || names.size() > 2) options.Fail("chips", "must list one array or two");
  chips.clear();
  for (const std::string& name : names) {
    char* end = nullptr;
    long chip = std::strtol(name.c_str(), &end, 16);
    if (chip >= 0xD0 && chip % 2 == 0) chip /= 2;  // As the maker writes it.
    if (*end != '\0' || chip < 0x68 || chip > 0x6F) {
      options.Fail("chips", "must hold addresses from 0x68 to 0x6F");
    }
    chips.push_back(static_cast<int>(chip));
  }
  DeclareMount(options.Section("mount"), mount);
  options.Number("step_deg", step_deg, {-9, 9}, "The turn to the left for each servo position");
  if (std::abs(step_deg) < 1) options.Fail("step_deg", "must be 1 or more, to either side");
  options.Flag("first_pixel_on_top", first_pixel_on_top, "Whether the tab on the can points up");
  options.Number("dwell_s", dwell_s, {0.02, 1}, "For the servo to settle and the values to renew");
}

std::optional<ThermalImage> Tpa81::Poll(double now_s) {
  constexpr double kRetryS = 0.25;
  if (is_held_) {
    bus_.reset();  // Afterwards it starts afresh, so that no picture spans the pause.
    return std::nullopt;
  }
  try {
    if (now_s >= due_s_ && !bus_) Connect(now_s);
    if (now_s >= due_s_) {
      if (std::optional<ThermalImage> image = Measure(now_s)) return image;
    }
  } catch (const DeviceFault& fault) {
    bus_.reset();
    due_s_ = now_s + kRetryS;
    status_.NoteDown(fault.what());
  }
  status_.ThrowIfFaulty();
  return std::nullopt;
}

HeadState Tpa81::Head(double now_s) const {
  return {.stamp_s = now_s,
          .position = {spec_.mount.x, spec_.mount.y, spec_.mount.z},
          .pan_rad = spec_.mount.yaw + PanRad((pass_.from + pass_.to) / 2.0),
          .tilt_rad = -spec_.mount.pitch,
          .rate_radps = Radians(std::abs(spec_.step_deg)) / spec_.dwell_s};
}

double Tpa81::PanRad(double position) const {
  return Radians(spec_.step_deg) * (position - kCentrePosition) * pass_.range / kFullRange;
}

void Tpa81::Connect(double now_s) {
  constexpr int kFirstWithRange = 6;
  constexpr double kAcrossS = 0.6;
  bus_ = open_ ? open_() : OpenI2cBus(spec_.address);
  int revision = UINT8_MAX;
  for (const int chip : spec_.chips) {
    revision = std::min<int>(revision, ByteAt(bus_->Read(chip, kCommandRegister, 1), 0));
  }
  has_range_ = revision >= kFirstWithRange;
  status_.report().identity =
      fmt::format("{} × TPA81, firmware {}, on {}", spec_.chips.size(), revision, spec_.address);
  bad_reads_ = 0;
  BeginPass(now_s);
  due_s_ = now_s + kAcrossS;  // The servo may be anywhere.
}

void Tpa81::BeginPass(double now_s) {
  constexpr int kFineRange = 40;
  constexpr std::array<std::pair<int, int>, 6> kSearch{
      {{0, 10}, {10, 20}, {20, 30}, {30, 20}, {20, 10}, {10, 0}}};
  if (task_ == Task::search) {
    const auto [from, to] = kSearch[turn_ % kSearch.size()];
    pass_ = {from, to, kFullRange};
  } else {
    pass_ = has_range_ ? Pass{0, 30, kFineRange} : Pass{11, 21, kFullRange};
    if (turn_ % 2 != 0) std::swap(pass_.from, pass_.to);
  }
  ++turn_;
  // Every time, since a dip in the power resets it.
  for (const int chip : spec_.chips) {
    if (has_range_) bus_->Write(chip, kRangeRegister, pass_.range);
  }
  sweep_ = {
      .pan_step_rad = (PanRad(pass_.to) - PanRad(pass_.from)) / std::abs(pass_.to - pass_.from),
      .row_step_rad = kPixelRad};
  MoveTo(pass_.from, now_s);
}

void Tpa81::MoveTo(int position, double now_s) {
  constexpr double kServoRadps = Radians(300);
  for (const int chip : spec_.chips) bus_->Write(chip, kCommandRegister, position);
  position_ = position;
  const double turn_rad = std::abs(std::exchange(pan_rad_, PanRad(position)) - PanRad(position));
  const double extra_rad = std::max(0.0, turn_rad - Radians(std::abs(spec_.step_deg)));
  due_s_ = now_s + spec_.dwell_s + extra_rad / kServoRadps - 1e-6;
}

std::optional<ThermalImage> Tpa81::Measure(double now_s) {
  constexpr int kWidthPx = 40;
  std::optional<std::vector<float>> column = ReadColumn();
  if (!column) {
    due_s_ = now_s + spec_.dwell_s;
    return std::nullopt;
  }
  if (sweep_.columns_c.empty()) began_s_ = now_s;
  sweep_.columns_c.push_back(std::move(*column));
  if (position_ != pass_.to) {
    MoveTo(position_ + (pass_.to > pass_.from ? 1 : -1), now_s);
    return std::nullopt;
  }
  ThermalImage image = ToPinholeImage(sweep_, kWidthPx);
  image.stamp_s = (began_s_ + now_s) / 2;
  BeginPass(now_s);
  status_.NoteUp();
  return image;
}

// There is no checksum. A bus that floats reads as all ones, and one that is held low as zeros.
std::optional<std::vector<float>> Tpa81::ReadColumn() {
  constexpr int kHottestAmbientC = 100;
  constexpr int kMostBadReads = 5;
  std::vector<float> column;
  for (const int chip : spec_.chips) {
    std::string bytes = bus_->Read(chip, kRangeRegister, 1 + kPixels);
    if (ByteAt(bytes, 0) > kHottestAmbientC || bytes.find('\xFF') != std::string::npos ||
        bytes.find_first_not_of('\0') == std::string::npos) {
      status_.report().skipped_bytes += bytes.size();
      if (++bad_reads_ < kMostBadReads) return std::nullopt;
      throw DeviceFault("the TPA81 gives impossible values: check the wires and their pull-ups");
    }
    if (!spec_.first_pixel_on_top) std::reverse(bytes.begin() + 1, bytes.end());
    for (std::size_t i = 1; i <= kPixels; ++i) column.push_back(ByteAt(bytes, i));
  }
  bad_reads_ = 0;
  return column;
}

}  // namespace kelpie
