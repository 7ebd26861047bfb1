#include "test/support/relations.hpp"

#include <array>
#include <fstream>
#include <stdexcept>

namespace kelpie::test {
namespace {

std::vector<std::array<double, 8>> ReadRowsOfEight(const std::filesystem::path& file) {
  std::vector<std::array<double, 8>> rows;
  std::ifstream stream(file);
  for (std::array<double, 8> row{};; rows.push_back(row)) {
    for (double& value : row) stream >> value;
    if (!stream) break;
  }
  if (rows.size() < 2) throw std::runtime_error("too few rows in " + file.string());
  return rows;
}

}  // namespace

std::vector<StampedPose> ReadTum(const std::filesystem::path& file) {
  std::vector<StampedPose> poses;
  for (const auto& [stamp_s, x, y, z, qx, qy, qz, qw] : ReadRowsOfEight(file)) {
    poses.push_back({stamp_s, {x, y, WrapAngle(2 * std::atan2(qz, qw))}});
  }
  return poses;
}

RelationError ScoreByRelations(std::vector<StampedPose> trajectory,
                               const std::filesystem::path& relations) {
  std::ranges::stable_sort(trajectory, {}, &StampedPose::stamp_s);
  const auto pose_at = [&](double stamp_s) {
    const auto after = std::ranges::upper_bound(trajectory.begin() + 1, trajectory.end() - 1,
                                                stamp_s, {}, &StampedPose::stamp_s);
    const StampedPose& before = *(after - 1);
    const double fraction = (stamp_s - before.stamp_s) / (after->stamp_s - before.stamp_s);
    return Interpolate(before.pose, after->pose, std::clamp(fraction, 0.0, 1.0));
  };
  const auto rows = ReadRowsOfEight(relations);
  RelationError mean;
  for (const auto& [first_s, second_s, x, y, z, roll, pitch, yaw] : rows) {
    const Pose2 found = Between(pose_at(first_s), pose_at(second_s));
    mean.distance_m += Distance(found.position(), {x, y}) / rows.size();
    mean.turn_deg += Degrees(std::abs(WrapAngle(found.yaw - yaw))) / rows.size();
  }
  return mean;
}

}  // namespace kelpie::test
