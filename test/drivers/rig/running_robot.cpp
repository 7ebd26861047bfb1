#include "test/drivers/rig/running_robot.hpp"

#include "schemas/messages/maps.hpp"

namespace kelpie::test {

RunningRobot::RunningRobot(const std::string& yaml, const Launch& launch)
    : out_(launch.out.empty() ? folder_ / "out" : launch.out) {
  std::vector<std::string> words = Kelpie({"robot", "--config", folder_.Write("robot.yaml", yaml),
                                           "--listen", "tcp://127.0.0.1:*", "--out", out()});
  for (const std::string& assignment : launch.assignments)
    words.insert(words.end(), {"--set", assignment});
  words.insert(words.begin(), launch.environment.begin(), launch.environment.end());
  words.insert(words.begin(), "env");
  process_.emplace(std::move(words));
  if (!Eventually([&] { return process_->Out().ends_with('\n'); })) {
    throw std::runtime_error("the robot does not start: " + process_->Err());
  }
  const std::string line = process_->Out();
  endpoint_ = line.substr(line.find("tcp://"));
  endpoint_.pop_back();
  client_.emplace(ClientOptions{.endpoint = endpoint_});
}

std::vector<std::string> RunningRobot::Client(std::vector<std::string> arguments) const {
  arguments.insert(arguments.end(), {"--connect", endpoint_});
  return Kelpie(std::move(arguments));
}

double RunningRobot::MappedM2() {
  const Grid map = Latest(topics::kMap);
  return std::ranges::count_if(map.cells, IsFree) * map.frame.resolution_m * map.frame.resolution_m;
}

const WireValue* RunningRobot::Fetch(const std::string& buffer) {
  if (values_.try_emplace(buffer).second) client_->Subscribe({.buffer = buffer});
  for (WireValue& value : client_->Poll(0.01).values) values_[value.header.buffer] = value;
  return values_[buffer] ? &*values_[buffer] : nullptr;
}

}  // namespace kelpie::test
