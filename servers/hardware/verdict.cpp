#include "servers/hardware/verdict.hpp"

#include <fmt/core.h>

#include "behaviors/drive/failed_beams.hpp"
#include "schemas/geometry/space.hpp"
#include "schemas/messages/beams.hpp"
#include "schemas/messages/cues.hpp"
#include "schemas/messages/terrain.hpp"

namespace kelpie {
namespace {

// Below these, the default limits on a reading's age stop autonomy again and again.
constexpr double kLeastScanHz = 4;
constexpr double kLeastOdometryHz = 6;

// In the robot's frame. Unlike BeamEnd(), it allows for a laser that is not level.
Vec3 EchoPlace(const LaserScan& scan, std::size_t beam) {
  const Vec2 direction = Direction(scan.angle_min_rad + beam * scan.angle_increment_rad);
  return Pose3::Of(scan.mount) * AtHeight(scan.ranges_m[beam] * direction, 0);
}

class Examination {
 public:
  Examination(const DeviceObservation& observation, const Body& body, DeviceVerdict& verdict)
      : observation_(observation), body_(body), verdict_(verdict) {}

  template <class... Messages>
  void OfAny() {
    const Buffer& buffer = *observation_.readings;
    ((&buffer.type() == &MessageTypeOf<Messages>() ? Of(*SampleCast<Messages>(buffer.Latest()))
                                                   : void()),
     ...);
  }

 private:
  void Find(std::string finding) { verdict_.findings.push_back(std::move(finding)); }
  void Advise(std::string advice) { verdict_.advice.push_back(std::move(advice)); }

  void NeedRate(double least_hz) {
    if (observation_.RateHz() >= least_hz) return;
    Advise(fmt::format("autonomy needs {} Hz or more: raise the device's rate, or its `baud`",
                       least_hz));
  }

  void Of(const LaserScan& scan) {
    const auto beams = std::ssize(scan.ranges_m);
    const auto echoes =
        std::ranges::count_if(scan.ranges_m, [&](float range_m) { return IsEcho(scan, range_m); });
    Find(
        fmt::format("{} beams over {:.0f}°, {} with an echo; mounted at x {:.2f} m, y {:.2f} m, "
                    "yaw {:.0f}°",
                    beams, Degrees(std::abs(scan.angle_increment_rad) * (beams - 1)), echoes,
                    scan.mount.x, scan.mount.y, Degrees(scan.mount.yaw)));
    if (const auto ahead = BeamTowards(scan, 0); ahead && IsEcho(scan, scan.ranges_m[*ahead])) {
      Find(fmt::format("straight ahead it measures {:.2f} m", scan.ranges_m[*ahead]));
    }
    NeedRate(kLeastScanHz);
    if (!IsUsable(scan) || echoes == 0)
      Advise("it sees too little: uncover it, and clean its window");
    AdviseOnOwnEchoes(scan);
    if (observation_.readings->name() == topics::kInclinedScan.name) AdviseOnFloor(scan);
  }

  // With a wrong height or pitch, an inclined laser maps level floor as a step or a pit.
  void AdviseOnFloor(const LaserScan& scan) {
    constexpr double kLevelM = 0.04;
    constexpr std::ptrdiff_t kNeighbours = 5;  // Any one beam may fail.
    const std::optional<std::size_t> ahead = BeamTowards(scan, 0);
    std::vector<double> heights_m;
    for (std::size_t i = 0; ahead && i < scan.ranges_m.size(); ++i) {
      const bool is_ahead = std::abs(static_cast<std::ptrdiff_t>(i - *ahead)) <= kNeighbours;
      if (is_ahead && IsEcho(scan, scan.ranges_m[i])) heights_m.push_back(EchoPlace(scan, i).z);
    }
    if (heights_m.empty() || std::sin(scan.mount.pitch) <= 0) {
      Advise("it must look down at the floor ahead: give its mount's `z_m` and `pitch_deg`");
      return;
    }
    std::ranges::sort(heights_m);
    const double height_m = heights_m[heights_m.size() / 2];
    Find(fmt::format("it puts the ground ahead at a height of {} cm", std::lround(100 * height_m)));
    if (std::abs(height_m) > kLevelM) {
      Advise("if that ground is level floor, correct the mount's `z_m` or `pitch_deg`");
    }
  }

  void AdviseOnOwnEchoes(const LaserScan& scan) {
    constexpr double kMarginDeg = 1;
    std::vector<double> angles_deg;
    for (std::size_t i = 0; i < scan.ranges_m.size(); ++i) {
      if (!IsEcho(scan, scan.ranges_m[i]) || body_.GapM(EchoPlace(scan, i).xy()) >= 0) continue;
      angles_deg.push_back(Degrees(WrapAngle(scan.angle_min_rad + i * scan.angle_increment_rad)));
    }
    if (angles_deg.empty()) return;
    std::ranges::sort(angles_deg);
    std::string sectors = fmt::format("{:.0f}", angles_deg.front() - kMarginDeg);
    for (std::size_t i = 1; i < angles_deg.size(); ++i) {
      if (angles_deg[i] - angles_deg[i - 1] < 5 * kMarginDeg) continue;
      sectors += fmt::format(", {:.0f}, {:.0f}", angles_deg[i - 1] + kMarginDeg,
                             angles_deg[i] - kMarginDeg);
    }
    Advise(
        fmt::format("{} beams end inside the robot's outline: correct its mount, or if they meet "
                    "the robot itself, set `blind_deg: [{}, {:.0f}]`",
                    angles_deg.size(), sectors, angles_deg.back() + kMarginDeg));
  }

  void Of(const Odometry& odometry) {
    constexpr float kLowCharge = 0.2;
    if (odometry.battery_charge >= 0) {
      Find(fmt::format("the battery is at {:.0f} %", 100 * odometry.battery_charge));
      if (odometry.battery_charge < kLowCharge) Advise("charge the battery");
    }
    NeedRate(kLeastOdometryHz);
  }

  void Of(const Attitude& attitude) {
    constexpr double kLevelRad = Radians(10);
    Find(fmt::format("roll {:.1f}°, pitch {:.1f}°", Degrees(attitude.roll_rad),
                     Degrees(attitude.pitch_rad)));
    if (std::max(std::abs(attitude.roll_rad), std::abs(attitude.pitch_rad)) > kLevelRad) {
      Advise("if the robot stands level, correct this sensor's mount");
    }
  }

  void Of(const ThermalImage& image) {
    if (image.centikelvin.empty()) return;
    const auto [coldest, warmest] = std::ranges::minmax(image.centikelvin);
    Find(fmt::format("it sees {:.1f} to {:.1f} °C", ToCelsius(coldest), ToCelsius(warmest)));
  }

  void Of(const Co2Reading& reading) { Find(fmt::format("{:.0f} ppm", reading.ppm)); }

  const DeviceObservation& observation_;
  const Body& body_;
  DeviceVerdict& verdict_;
};

}  // namespace

DeviceVerdict Judge(const DeviceObservation& observation, const Body& body) {
  constexpr double kSlowShare = 0.75;
  const DeviceReport& report = observation.report;
  DeviceVerdict verdict;
  if (!report.identity.empty()) verdict.findings.push_back(report.identity);
  if (!report.up || !report.fault.empty()) {
    verdict.grade = DeviceVerdict::Grade::failed;
    verdict.advice.push_back(report.fault.empty() ? "it has not answered yet: try a longer --wait"
                                                  : report.fault);
  }
  if (report.up && observation.count > 0) {
    const double rate_hz = observation.RateHz();
    verdict.findings.push_back(
        fmt::format("`{}` at {:.1f} Hz", observation.readings->name(), rate_hz));
    if (rate_hz < kSlowShare * report.nominal_rate_hz) {
      verdict.advice.push_back(fmt::format("it should give {:.0f} Hz: raise `baud`, or use USB",
                                           report.nominal_rate_hz));
    }
    Examination(observation, body, verdict)
        .OfAny<LaserScan, Odometry, Attitude, ThermalImage, Co2Reading>();
  }
  if (report.skipped_bytes > 0 || report.outages > 0) {
    verdict.advice.push_back(
        fmt::format("{} bytes were garbage, and it was lost {} times: check the cable",
                    report.skipped_bytes, report.outages));
  }
  verdict.advice.insert(verdict.advice.end(), report.notes.begin(), report.notes.end());
  if (verdict.grade == DeviceVerdict::Grade::ok && !verdict.advice.empty()) {
    verdict.grade = DeviceVerdict::Grade::warning;
  }
  return verdict;
}

}  // namespace kelpie
