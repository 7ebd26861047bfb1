#include "sensors/drivers/xsens/xsens.hpp"

#include <fmt/core.h>

#include "sensors/drivers/line/wire_numbers.hpp"
#include "sensors/mount_options.hpp"

namespace kelpie {
namespace {

// Calibrated rates without the other vectors, a quaternion and the counter, at 100 Hz.
constexpr mt::Layout kOurLayout{.mode = 0x0006, .settings = 0x00000051};
constexpr int kOurPeriod = 1152;
constexpr double kPeriodUnitS = 1.0 / 115200;

// The counter and the time in every frame; a quaternion and the rates at 100 Hz.
std::string OurItems() {
  return BytesOf({0x10, 0x20, 0xFF, 0xFF, 0x10, 0x60, 0xFF, 0xFF,  //
                  0x20, 0x10, 0x00, 0x64, 0x80, 0x20, 0x00, 0x64});
}

bool ListsOrientation(std::string_view items) {
  for (std::size_t at = 0; at + 4 <= items.size(); at += 4) {
    if (mt::IsOrientation(BigEndian<std::uint16_t>(items, at))) return true;
  }
  return false;
}

}  // namespace

void XsensProtocol::Spec::Declare(Options options) {
  DeclareMount(options.Section("mount"), mount);
  DeclareHeading(options, heading);
}

LineHabits XsensProtocol::Habits() {
  return {.device = "Xsens",
          .bauds = {115200, 921600, 460800, 230400, 57600, 38400},
          .stop_bits = 2,  // Units made before 2008 need them, and later ones do not mind.
          .start_s = 4};
}

// Listens first: a unit that already sends an orientation is left as it is.
void XsensProtocol::Start(Line& /*line*/, double now_s) {
  constexpr double kListenS = 0.1;
  request_ = {mt::go_to_config};
  ask_s_ = now_s + kListenS;
  layout_.reset();
}

void XsensProtocol::Stop(Line& line) {
  if (request_) line.Send(mt::Encode({mt::go_to_measurement}));
}

std::optional<Attitude> XsensProtocol::Step(Line& line, double now_s) {
  while (const std::optional<mt::Frame> frame = mt::TakeFrame(line.inbox())) {
    line.NoteAnswer();
    if (frame->id != mt::mt_data && frame->id != mt::mt_data2) {
      Negotiate(line, *frame, now_s);
    } else if (std::optional<Attitude> attitude = Measure(line, *frame, now_s)) {
      // Data may still be on their way when the unit has stopped; its acknowledgement follows.
      if (request_ && (request_->id == mt::go_to_config || request_->id == mt::go_to_measurement)) {
        request_.reset();
        line.Identify(layout_ ? "Xsens (MTData)" : "Xsens (MTData2)", layout_ ? 1 / period_s_ : 0);
      }
      return attitude;
    }
  }
  if (request_ && now_s >= ask_s_) Repeat(line, now_s);
  return std::nullopt;
}

void XsensProtocol::Ask(Line& line, mt::Frame request, double now_s) {
  request_ = std::move(request);
  tries_ = 0;
  Repeat(line, now_s);
}

void XsensProtocol::Repeat(Line& line, double now_s) {
  constexpr double kRepeatS = 0.25;
  constexpr int kTriesBeforeOlder = 2;
  if (++tries_ > kTriesBeforeOlder && request_->id == mt::output_configuration &&
      request_->data.empty()) {
    request_ = {mt::configuration};
  }
  line.Send(mt::Encode(*request_));
  ask_s_ = now_s + kRepeatS;
}

void XsensProtocol::Negotiate(Line& line, const mt::Frame& reply, double now_s) {
  const bool answers = request_ && reply.id == request_->id + 1;
  if (reply.id == mt::go_to_config + 1 && (!request_ || answers)) {
    Ask(line, {mt::output_configuration}, now_s);
  } else if (reply.id == mt::error && !reply.data.empty()) {
    HandleError(line, ByteAt(reply.data, 0), now_s);
  } else if (answers && request_->id == mt::go_to_measurement) {
    ask_s_ = INFINITY;
  } else if (answers) {
    if (std::optional<mt::Frame> next = NextRequest(reply.data)) Ask(line, std::move(*next), now_s);
  }
}

void XsensProtocol::HandleError(Line& line, int code, double now_s) {
  constexpr int kOverflow = 41;
  if (code == kOverflow) {
    line.Note("it has more to send than the line carries: raise its baud rate, or lower its rates");
  } else if (request_ && !request_->data.empty()) {
    throw DeviceFault(
        fmt::format("the Xsens refuses its settings (error {}): set it up to give an "
                    "orientation with the maker's tool",
                    code));
  } else if (request_ && request_->id == mt::output_configuration) {
    Ask(line, {mt::configuration}, now_s);  // An older unit does not know that message.
  }
}

// What follows the answer to the present request. Nothing where that answer is of no use.
std::optional<mt::Frame> XsensProtocol::NextRequest(std::string_view answer) {
  constexpr std::size_t kConfigurationBytes = 110;
  switch (request_->id) {
    case mt::output_configuration:
      if (!request_->data.empty() || ListsOrientation(answer))
        return mt::Frame{mt::go_to_measurement};
      return mt::Frame{mt::output_configuration, OurItems()};
    case mt::configuration:
      if (answer.size() < kConfigurationBytes) return std::nullopt;
      ReadConfiguration(answer);
      if (layout_->IsUsable()) return mt::Frame{mt::go_to_measurement};
      layout_ = kOurLayout;
      return mt::Frame{mt::output_mode, BytesOf({0, kOurLayout.mode})};
    case mt::output_mode:
      return mt::Frame{mt::output_settings, BytesOf({0, 0, 0, kOurLayout.settings})};
    case mt::output_settings:
      period_s_ = kOurPeriod * kPeriodUnitS;
      return mt::Frame{mt::period, BytesOf({kOurPeriod >> 8, kOurPeriod})};
    case mt::period:
      return mt::Frame{mt::go_to_measurement};
    default:
      return std::nullopt;
  }
}

// Of an older unit.
void XsensProtocol::ReadConfiguration(std::string_view configuration) {
  constexpr std::size_t kPeriodAt = 4;
  constexpr std::size_t kSkipAt = 6;
  constexpr std::size_t kModeAt = 104;
  constexpr std::size_t kSettingsAt = 106;
  layout_ = {BigEndian<std::uint16_t>(configuration, kModeAt),
             BigEndian<std::uint32_t>(configuration, kSettingsAt)};
  const int period = BigEndian<std::uint16_t>(configuration, kPeriodAt);
  const int skip = BigEndian<std::uint16_t>(configuration, kSkipAt);
  period_s_ = kPeriodUnitS * (period != 0 ? period : kOurPeriod) * (skip + 1);
}

std::optional<Attitude> XsensProtocol::Measure(Line& line, const mt::Frame& frame, double now_s) {
  constexpr double kTickS = 1e-4;
  constexpr std::uint32_t kSelfTestPassed = 1;
  std::optional<mt::Measurement> measurement;
  if (frame.id == mt::mt_data2) measurement = mt::DecodeMtData2(frame.data);
  if (frame.id == mt::mt_data && layout_) measurement = mt::DecodeMtData(frame.data, *layout_);
  if (!measurement || !measurement->inertial.orientation) return std::nullopt;

  if (measurement->status && (*measurement->status & kSelfTestPassed) == 0) {
    line.Note("its status says that it has not passed a self-test");
  }
  // A counter that wraps looks like a reset, which costs that one reading its precision.
  double device_s = now_s;
  if (measurement->counter && layout_) device_s = *measurement->counter * period_s_;
  if (measurement->ticks) device_s = *measurement->ticks * kTickS;
  return estimator_.Add(measurement->inertial, mount_, clock_.Stamp(device_s, now_s));
}

}  // namespace kelpie
