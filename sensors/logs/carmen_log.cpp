#include "sensors/logs/carmen_log.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "sensors/logs/line_reader.hpp"

namespace kelpie {
namespace {

// FLASER lines do not say how far the laser reaches. The SICK lasers that wrote them report no echo
// as 81.9 m or 51.1 m, by their mode, and seldom get one from nearly so far.
constexpr double kFlaserReachM = 50;

// The words of one line.
class CarmenWords {
 public:
  CarmenWords(std::string_view line, const LineReader& lines) : rest_(line), lines_(lines) {}

  std::string_view Word() {
    const auto is_space = [](char letter) { return letter == ' ' || letter == '\t'; };
    const auto* start = std::ranges::find_if_not(rest_, is_space);
    const auto* end = std::find_if(start, rest_.end(), is_space);
    rest_ = {end, rest_.end()};
    return {start, end};
  }

  // May be infinite or NaN.
  template <class Number>
  Number Any(std::string_view what) {
    const std::string_view word = Word();
    if (word.empty()) Fail(fmt::format("the line ends before {}", what));
    Number value{};
    const auto [end, error] = std::from_chars(word.begin(), word.end(), value);
    if (error != std::errc() || end != word.end()) {
      Fail(fmt::format("expected {}, not '{:.40}'", what, word));
    }
    return value;
  }

  double Bounded(std::string_view what, double limit) {
    const auto value = Any<double>(what);
    if (!(std::abs(value) <= limit)) Fail(fmt::format("{} is out of range for {}", value, what));
    return value;
  }

  std::size_t Count(std::string_view what) {
    const auto count = Any<std::size_t>(what);
    if (count > kMaxBeams) {
      Fail(fmt::format("{} is out of range for {}: the limit is {}", count, what, kMaxBeams));
    }
    return count;
  }

  Pose2 Pose() {
    constexpr double kLimit = 1e7;
    return {Bounded("a pose's x", kLimit), Bounded("a pose's y", kLimit),
            WrapAngle(Bounded("a pose's heading", kLimit))};
  }

  double Stamp() { return Bounded("the stamp", 1e11); }

  void Skip(std::size_t numbers, std::string_view what) {
    for (std::size_t i = 0; i < numbers; ++i) Any<double>(what);
  }

  // A wrong count of ranges shifts every later field, and shows here.
  void ExpectHostAndEnd() {
    if (Word().empty() && lines_.unfinished()) Fail("the file ends before the host's name");
    Word();
    if (!Word().empty()) Fail("the line holds more values than its count of ranges says");
  }

 private:
  [[noreturn]] void Fail(const std::string& cause) const {
    throw InputError(lines_.Where(), cause);
  }

  std::string_view rest_;
  const LineReader& lines_;
};

class CarmenLog : public LogReader {
 public:
  explicit CarmenLog(const std::filesystem::path& path) : name_(path.string()), lines_(path) {}

  std::optional<LogMessage> Next() override {
    while (!scan_) {
      const std::optional<std::string_view> line = lines_.Next();
      if (!line) break;
      try {
        if (const std::optional<Odometry> odometry = ReadLine(*line)) return *odometry;
      } catch (const InputError&) {
        if (!lines_.unfinished() || !read_a_scan_) throw;
        LogWarning(lines_.Where() + ": the last line is cut short, and was left out");
      }
    }
    if (scan_) return *std::exchange(scan_, std::nullopt);
    if (!read_a_scan_) {
      throw InputError(name_, "is no log that Kelpie reads: it has no FLASER or ROBOTLASER1 line");
    }
    return std::nullopt;
  }

  double Progress() const override { return lines_.Progress(); }

 private:
  struct Poses {
    Pose2 laser;
    Pose2 robot;
  };

  // In a log that another mapper has corrected, the two poses are in different frames.
  static Pose2 MountOf(const Pose2& laser, const Pose2& robot) {
    constexpr double kLongestArmM = 1;
    const Pose2 mount = Between(robot, laser);
    return Length(mount.position()) < kLongestArmM ? mount : Pose2{};
  }

  // Leaves the line's scan in scan_.
  std::optional<Odometry> ReadLine(std::string_view line) {
    CarmenWords words(line, lines_);
    const std::string_view kind = words.Word();
    if (kind == "PARAM") ReadParameter(words);
    if (kind != "FLASER" && kind != "ROBOTLASER1") return std::nullopt;
    // Some logs hold each scan in both forms.
    if (laser_kind_.empty()) laser_kind_ = kind;
    if (kind != laser_kind_) return std::nullopt;

    LaserScan scan;
    const auto [laser, robot] =
        kind == "FLASER" ? ReadFlaser(words, scan) : ReadRobotLaser(words, scan);
    scan.stamp_s = words.Stamp();
    words.ExpectHostAndEnd();
    if (!read_a_scan_) mount_ = MountOf(laser, robot);
    scan.mount = {.x = mount_.x, .y = mount_.y, .yaw = mount_.yaw};
    scan_ = std::move(scan);
    read_a_scan_ = true;
    // A recorder without odometry writes zeros.
    has_moved_ = has_moved_ || laser != Pose2{};
    if (!has_moved_) return std::nullopt;
    return Odometry{.stamp_s = scan_->stamp_s, .pose = laser * Inverse(mount_)};
  }

  void ReadParameter(CarmenWords& words) {
    if (words.Word() != "robot_front_laser_max") return;
    const double reach_m = words.Bounded("the laser's reach", 1e4);
    if (reach_m > 0) flaser_reach_m_ = std::min(kFlaserReachM, reach_m);
  }

  Poses ReadFlaser(CarmenWords& words, LaserScan& scan) const {
    ReadRanges(words, flaser_reach_m_, scan);
    // Half a turn, of which an even count of beams leaves out the last.
    const std::size_t steps = scan.ranges_m.size() / 2 * 2;
    scan.angle_min_rad = -kPi / 2;
    scan.angle_increment_rad = kPi / static_cast<double>(std::max<std::size_t>(steps, 1));
    return {words.Pose(), words.Pose()};
  }

  static Poses ReadRobotLaser(CarmenWords& words, LaserScan& scan) {
    words.Skip(1, "the laser's type");
    scan.angle_min_rad = words.Bounded("the start angle", 2 * kPi);
    words.Skip(1, "the field of view");
    scan.angle_increment_rad = words.Bounded("the angle between beams", kPi);
    const double reach_m = words.Bounded("the laser's reach", 1e4);
    words.Skip(2, "the accuracy and the remission mode");
    ReadRanges(words, reach_m, scan);
    words.Skip(words.Count("the count of remissions"), "a remission");
    const Poses poses{words.Pose(), words.Pose()};
    words.Skip(5, "the speeds and safety distances");
    return poses;
  }

  static void ReadRanges(CarmenWords& words, double reach_m, LaserScan& scan) {
    scan.range_min_m = 0.02F;
    scan.range_max_m = static_cast<float>(0.99 * reach_m);  // The codes for no echo lie about it.
    scan.ranges_m.resize(words.Count("the count of ranges"));
    for (float& range_m : scan.ranges_m) {
      range_m = words.Any<float>("a range");
      if (range_m > scan.range_max_m) range_m = std::numeric_limits<float>::infinity();
      if (range_m < scan.range_min_m) range_m = std::numeric_limits<float>::quiet_NaN();
    }
  }

  std::string name_;
  LineReader lines_;
  std::string laser_kind_;
  double flaser_reach_m_ = kFlaserReachM;
  std::optional<LaserScan> scan_;
  Pose2 mount_;
  bool read_a_scan_ = false;
  bool has_moved_ = false;
};

}  // namespace

std::unique_ptr<LogReader> OpenCarmenLog(const std::filesystem::path& path) {
  return std::make_unique<CarmenLog>(path);
}

}  // namespace kelpie
