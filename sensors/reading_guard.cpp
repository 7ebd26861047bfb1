#include "sensors/reading_guard.hpp"

#include <algorithm>
#include <cstring>

#include "buffers/pictures/jpeg.hpp"
#include "schemas/messages/soundness.hpp"
#include "schemas/support/input_error.hpp"
#include "sensors/grain.hpp"

namespace kelpie {
namespace {

// Some devices send each reading several times, so only the silence that follows is a fault.
constexpr Screening kRepeat{.passes = false};

constexpr double kMovingMps = 0.05;
constexpr double kTurningRadps = 0.2;

bool IsMoving(Twist twist) {
  return std::abs(twist.speed_mps) > kMovingMps || std::abs(twist.turn_radps) > kTurningRadps;
}

// These two also add up a motion that is too slow to tell from a standstill at any one moment.
bool HasTurned(const RepeatWatch::Motion& motion) {
  constexpr double kClearTurnRad = Radians(5);
  return std::abs(motion.now.turn_radps) > kTurningRadps ||
         std::abs(motion.since.yaw) > kClearTurnRad;
}

bool HasMoved(const RepeatWatch::Motion& motion) {
  constexpr double kClearStepM = 0.01;  // Half of the safety gate's margin.
  return IsMoving(motion.now) || HasTurned(motion) || Length(motion.since.position()) > kClearStepM;
}

// The slack in these two is for readings that come in bursts, and so are stamped too close
// together.
bool IsTurnImpossible(double turn_rad, double span_s) {
  constexpr double kSlackRad = 0.3;
  constexpr double kFastestRadps = 12;  // Faster than even a hand turns a sensor.
  return std::abs(WrapAngle(turn_rad)) > kSlackRad + kFastestRadps * std::abs(span_s);
}

// Far stricter than the mappers' IsPossibleStep(), which must also bear the stamps of any log.
bool IsMoveImpossible(const Pose2& step, double span_s) {
  constexpr double kSlackM = 0.3;
  constexpr double kFastestMps = 5;
  return Length(step.position()) > kSlackM + kFastestMps * std::abs(span_s) ||
         IsTurnImpossible(step.yaw, span_s);
}

// Bit for bit, since failed beams are NaN. Scans of an empty hall are alike with good reason.
bool HasSameEchoes(const LaserScan& scan, const LaserScan& other) {
  const std::vector<float>& ranges = scan.ranges_m;
  return ranges.size() == other.ranges_m.size() &&
         std::ranges::any_of(ranges, [&](float range_m) { return IsEcho(scan, range_m); }) &&
         std::memcmp(ranges.data(), other.ranges_m.data(), ranges.size() * sizeof(float)) == 0;
}

bool HasGrain(const ThermalImage& image) {
  // A thermopile's few whole degrees, spread over more pixels, do come twice alike.
  constexpr std::size_t kLeastPixels = 4000;
  return image.centikelvin.size() >= kLeastPixels &&
         HasGrainyRows<std::uint16_t>(image.centikelvin, image.width, /*least_step=*/1);
}

bool HasGrain(const ColorImage& image) {
  try {
    const Raster grey = DecodeJpeg(image.jpeg, Raster::Channels::grey);
    return HasGrainyRows<std::uint8_t>(grey.bytes, grey.width, /*least_step=*/1);
  } catch (const InputError&) {
    return false;  // The detectors name a damaged picture.
  }
}

bool HasGrain(const DepthImage& image) {
  constexpr int kBeyondRoundingMm = 2;
  return HasGrainyRows<std::uint16_t>(
      image.millimetres, image.width, kBeyondRoundingMm, [](std::uint16_t depth_mm) {
        return depth_mm != kDepthFailed && depth_mm != kDepthBeyondRange;
      });
}

}  // namespace

// A device without noise repeats itself while the robot stands, so it takes motion to tell.
Screening ReadingGuard<LaserScan>::Screen(LaserScan& scan, const LaserScan* last_passed) {
  if (!IsSound(scan)) return kNonsense;
  const bool repeats = last_passed != nullptr && HasSameEchoes(scan, *last_passed);
  const RepeatWatch::Motion motion = base_.NoteReading(repeats);
  is_frozen_ = repeats && (is_frozen_ || HasMoved(motion));
  return is_frozen_ ? kRepeat : Screening{};
}

// Wheels may creep for long within one count, so a slow reading is frozen only once its own speed,
// or the commanded one, should have carried it over many.
bool ReadingGuard<Odometry>::IsFrozen(const Odometry& odometry, const Odometry& last_passed) {
  constexpr double kManyCountsM = 0.03;
  constexpr double kHalfTrackM = 0.3;
  const bool stays = odometry.pose == last_passed.pose && odometry.stop == last_passed.stop;
  if (!stays || odometry.twist != last_passed.twist || odometry.twist == Twist{}) {
    uncounted_m_ = 0;
  } else {
    const auto wheel_mps = [](Twist twist) {
      return std::abs(twist.speed_mps) + kHalfTrackM * std::abs(twist.turn_radps);
    };
    const Sample<BaseCommand> command = commands_.Latest();
    const bool is_driven = command.AgeS(odometry.stamp_s) <= kDeviceCommandLifeS;
    uncounted_m_ += std::max(wheel_mps(odometry.twist), is_driven ? wheel_mps(command->twist) : 0) *
                    (odometry.stamp_s - last_passed.stamp_s);
  }
  return stays && (IsMoving(odometry.twist) || uncounted_m_ > kManyCountsM);
}

Screening ReadingGuard<Odometry>::Screen(Odometry& odometry, const Odometry* last_passed) {
  if (!IsSound(odometry)) return kNonsense;
  const Pose2 reported = odometry.pose;
  if (mended_from_reported_) odometry.pose = *mended_from_reported_ * reported;
  if (last_passed == nullptr) return {};
  if (IsFrozen(odometry, *last_passed)) return kRepeat;

  const double span_s = odometry.stamp_s - last_passed->stamp_s;
  if (!IsMoveImpossible(Between(last_passed->pose, odometry.pose), span_s)) return {};
  odometry.pose = last_passed->pose;
  mended_from_reported_ = odometry.pose * Inverse(reported);
  return {.complaint = "its position jumped"};
}

Screening ReadingGuard<Attitude>::Screen(Attitude& attitude, const Attitude* last_passed) {
  if (!IsSound(attitude)) return kNonsense;
  if (yaw_offset_rad_ != 0) attitude.yaw_rad = WrapAngle(attitude.yaw_rad + yaw_offset_rad_);
  if (last_passed == nullptr) return {};
  const bool repeats = attitude.yaw_rad == last_passed->yaw_rad &&
                       attitude.roll_rad == last_passed->roll_rad &&
                       attitude.pitch_rad == last_passed->pitch_rad;
  const RepeatWatch::Motion motion = base_.NoteReading(repeats);
  is_frozen_ = repeats && (is_frozen_ || HasTurned(motion));
  if (is_frozen_) return kRepeat;

  const double turn_rad = attitude.yaw_rad - last_passed->yaw_rad;
  if (!IsTurnImpossible(turn_rad, attitude.stamp_s - last_passed->stamp_s)) return {};
  yaw_offset_rad_ -= turn_rad;
  attitude.yaw_rad = last_passed->yaw_rad;
  return {.complaint = "its heading jumped"};
}

// With a wrong angle of the head, people and pits would be put in the wrong place.
Screening ReadingGuard<HeadState>::Screen(HeadState& head, const HeadState* last_passed) {
  constexpr double kOffRad = 0.2;
  constexpr double kSlowestStartS = 0.4;
  if (!std::isfinite(head.stamp_s + head.pan_rad + head.tilt_rad)) return kNonsense;
  if (last_passed == nullptr || head.pan_rad != last_passed->pan_rad ||
      head.tilt_rad != last_passed->tilt_rad) {
    disobeys_since_s_.reset();
    away_s_.reset();
    return {};
  }
  const Sample<HeadCommand> command = commands_.Latest();
  const auto is_off = [](double wanted_rad, double most_rad, double actual_rad) {
    return std::abs(std::clamp(wanted_rad, -most_rad, most_rad) - actual_rad) > kOffRad;
  };
  const bool should_turn = command.AgeS(head.stamp_s) <= kDeviceCommandLifeS &&
                           (is_off(command->pan_rad, head.max_pan_rad, head.pan_rad) ||
                            is_off(command->tilt_rad, head.max_tilt_rad, head.tilt_rad));
  if (!should_turn) disobeys_since_s_.reset();
  if (should_turn && !disobeys_since_s_) disobeys_since_s_ = head.stamp_s;
  const bool is_caught = head.stamp_s - disobeys_since_s_.value_or(head.stamp_s) > kSlowestStartS;
  if (is_caught || (away_s_ && should_turn)) away_s_ = head.stamp_s;
  // The head may be jammed, or only its reading. Both agree once it has had the time to come back.
  const double return_s = head.rate_radps > 0 ? 2 * head.max_pan_rad / head.rate_radps : 0;
  if (!away_s_ || head.stamp_s - *away_s_ > return_s) return {};
  return {.passes = false, .complaint = "it does not follow its commands"};
}

// Their range is not known, so only an angle between level and stowed must answer a command.
Screening ReadingGuard<FlipperState>::Screen(FlipperState& flippers,
                                             const FlipperState* last_passed) {
  constexpr double kOffRad = 0.2;
  constexpr double kSlowestStartS = 0.8;
  constexpr float kLeastRate = 0.3F;
  if (!std::isfinite(flippers.stamp_s + flippers.angle_rad + flippers.stowed_rad)) return kNonsense;
  const Sample<BaseCommand> command = commands_.Latest();
  const float rate =
      command.AgeS(flippers.stamp_s) <= kDeviceCommandLifeS ? command->flipper_rate : 0;
  const bool should_swing =
      (rate < -kLeastRate && flippers.angle_rad > kOffRad) ||
      (rate > kLeastRate && flippers.angle_rad < flippers.stowed_rad - kOffRad);
  if (last_passed == nullptr || flippers.angle_rad != last_passed->angle_rad || !should_swing) {
    obeyed_s_ = flippers.stamp_s;
  }
  if (flippers.stamp_s - obeyed_s_ <= kSlowestStartS) return {};
  return {.complaint = "they do not follow their commands"};
}

// Its pixels are raw, so where they show noise they never come twice alike, even at rest.
Screening ReadingGuard<ThermalImage>::Screen(ThermalImage& image, const ThermalImage* last_passed) {
  if (!IsSound(image)) return kNonsense;
  const bool repeats = last_passed != nullptr && image.centikelvin == last_passed->centikelvin;
  return repeats && HasGrain(image) ? kRepeat : Screening{};
}

// A video codec repeats a still scene to the bit, so it takes a turn to tell.
Screening ReadingGuard<ColorImage>::Screen(ColorImage& image, const ColorImage* last_passed) {
  constexpr std::array<std::uint8_t, 2> kStartOfImage{0xFF, 0xD8};
  if (image.jpeg.size() < 2 ||
      !std::equal(kStartOfImage.begin(), kStartOfImage.end(), image.jpeg.begin())) {
    return kNonsense;
  }
  const bool repeats = last_passed != nullptr && image.jpeg == last_passed->jpeg;
  const ViewShift shift = view_.NotePicture(image.stamp_s, repeats);
  is_frozen_ = repeats && (is_frozen_ || (shift.has_turned && HasGrain(image)));
  return is_frozen_ ? kRepeat : Screening{};
}

// Driving straight on counts too, since that is when a frozen picture would hide a pit.
Screening ReadingGuard<DepthImage>::Screen(DepthImage& image, const DepthImage* last_passed) {
  if (!IsSound(image)) return kNonsense;
  // It passes, for it may face something black, and what it does not show counts as unseen.
  if (std::ranges::all_of(image.millimetres, [](std::uint16_t mm) { return mm == kDepthFailed; })) {
    return {.complaint = "it is blind: all of its pixels fail"};
  }
  const bool repeats = last_passed != nullptr && image.millimetres == last_passed->millimetres;
  const ViewShift shift = view_.NotePicture(image.stamp_s, repeats);
  is_frozen_ =
      repeats && (is_frozen_ || ((shift.has_turned || shift.has_advanced) && HasGrain(image)));
  return is_frozen_ ? kRepeat : Screening{};
}

}  // namespace kelpie
