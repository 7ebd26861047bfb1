#include "sensors/logs/bag_log.hpp"

#include <utility>

#include "schemas/support/log.hpp"
#include "sensors/logs/ros/frames.hpp"
#include "sensors/logs/ros/readings.hpp"
#include "sensors/logs/ros/survey.hpp"

namespace kelpie {
namespace {

class BagLog final : public LogReader {
 public:
  BagLog(std::unique_ptr<ros::Bag> bag, const BagChoices& choices, const std::string& name)
      : name_(name),
        bag_(std::move(bag)),
        layout_(ros::SurveyBag(*bag_, choices, name)),
        readings_(*bag_, layout_.topics) {}

  std::optional<LogMessage> Next() override {
    while (std::optional<ros::Reading> reading = readings_.Next()) {
      std::optional<LogMessage> message = std::visit(
          [&](auto& content) { return Convert(content, reading->received_s); }, reading->content);
      if (message) return message;
    }
    if (!readings_.Skipped().empty()) LogWarning(name_ + ": " + readings_.Skipped());
    return std::nullopt;
  }

  double Progress() const override { return readings_.Progress(); }

 private:
  std::optional<LogMessage> Convert(ros::Scan& scan, double received_s) const {
    scan.scan.stamp_s = StampOf(scan.header, received_s);
    scan.scan.mount = layout_.laser;
    return std::move(scan.scan);
  }

  std::optional<LogMessage> Convert(const ros::Motion& motion, double received_s) const {
    const Mount pose = ToMount(motion.pose.translation, motion.pose.rotation);
    return Odometry{.stamp_s = StampOf(motion.pose.header, received_s) + layout_.odometry_shift_s,
                    .pose = {pose.x, pose.y, pose.yaw},
                    .twist = motion.twist};
  }

  std::optional<LogMessage> Convert(const std::vector<ros::Transform>& transforms,
                                    double received_s) const {
    const auto own = std::ranges::find(transforms, layout_.odometry_child, &ros::Transform::child);
    if (own == transforms.end()) return std::nullopt;
    return Convert(ros::Motion{.pose = *own}, received_s);
  }

  // The heading is summed from the rates where there are any: indoors, steel misleads the compass
  // that many IMUs blend into their orientation.
  std::optional<LogMessage> Convert(const ros::Imu& imu, double received_s) {
    constexpr double kLongestStepS = 0.5;
    if (!layout_.imu_has_rates && !imu.has_orientation) return std::nullopt;
    const double stamp_s = StampOf(imu.header, received_s) + layout_.imu_shift_s;
    const Mount base =
        imu.has_orientation ? BaseOrientation(imu.orientation, layout_.imu) : Mount{};
    const Vec3 up = ros::UpIn(layout_.imu);
    const double turn_radps = Dot(up.xy(), imu.turn_radps.xy()) + up.z * imu.turn_radps.z;
    const double step_s = stamp_s - std::exchange(imu_stamp_s_, stamp_s);
    const double mean_radps = (turn_radps + std::exchange(turn_radps_, turn_radps)) / 2;
    if (step_s > 0 && step_s < kLongestStepS) yaw_rad_ = WrapAngle(yaw_rad_ + mean_radps * step_s);
    return Attitude{.stamp_s = stamp_s,
                    .roll_rad = base.roll,
                    .pitch_rad = base.pitch,
                    .yaw_rad = layout_.imu_has_rates ? yaw_rad_ : base.yaw};
  }

  std::string name_;
  std::unique_ptr<ros::Bag> bag_;
  ros::BagLayout layout_;
  ros::Readings readings_;
  double imu_stamp_s_ = -1;
  double turn_radps_ = 0;
  double yaw_rad_ = 0;
};

}  // namespace

std::unique_ptr<LogReader> ReadBagLog(std::unique_ptr<ros::Bag> bag, const BagChoices& choices,
                                      const std::string& name) {
  return std::make_unique<BagLog>(std::move(bag), choices, name);
}

}  // namespace kelpie
