#pragma once

#include <variant>

#include "sensors/logs/ros/bag.hpp"

namespace kelpie::ros {

enum class Role { scan, odometry, imu, transforms };

// What a topic of this type is to a mapper, if anything.
std::optional<Role> RoleOf(const std::string& type);

struct Reading {
  double received_s = 0;
  std::variant<Scan, Motion, Imu, std::vector<Transform>> content;
};

// The decoded messages of some topics, each of which has a role.
class Readings {
 public:
  Readings(Bag& bag, const std::set<std::string>& topics);

  // Skips what cannot be decoded. Nothing at the end.
  std::optional<Reading> Next();

  double Progress() const;

  // What has been skipped, in words. Empty where nothing has.
  std::string Skipped() const;

 private:
  Bag& bag_;
  BagTopics topics_;
  std::uint64_t total_ = 0;
  std::uint64_t read_ = 0;
  std::uint64_t skipped_ = 0;
  std::string first_fault_;
};

}  // namespace kelpie::ros
