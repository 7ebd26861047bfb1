#pragma once

#include <map>
#include <optional>

#include "buffers/link/buffer_client.hpp"
#include "schemas/messages/equipment.hpp"
#include "schemas/messages/operator.hpp"
#include "test/support/process.hpp"

namespace kelpie::test {

// `kelpie robot` with this configuration, watched from outside.
class RunningRobot {
 public:
  struct Launch {
    std::vector<std::string> environment;  // Each as NAME=VALUE.
    std::vector<std::string> assignments;  // For --set.
    std::filesystem::path out;             // A temporary folder where it is empty.
  };

  explicit RunningRobot(const std::string& yaml, const Launch& launch = {});

  // The default value until one has come.
  template <class Message>
  Message Latest(Topic<Message> topic) {
    const WireValue* value = Fetch(std::string(topic.name));
    const std::shared_ptr<const Message> message = value ? MessageIn<Message>(*value) : nullptr;
    return message ? *message : Message{};
  }

  DeviceReport Report(const std::string& device) {
    return Latest(Topic<DeviceReport>{ReportBufferOf(device)});
  }
  bool Says(std::string_view words) {
    return Latest(topics::kStatus).reason.find(words) != std::string::npos;
  }

  // The words of a command that speaks to this robot.
  std::vector<std::string> Client(std::vector<std::string> arguments) const;

  // The floor that its map shows as free.
  double MappedM2();

  Process& process() { return *process_; }
  const std::string& endpoint() const { return endpoint_; }
  std::filesystem::path out() const { return out_; }

 private:
  const WireValue* Fetch(const std::string& buffer);

  ScratchDir folder_;
  std::filesystem::path out_;
  std::optional<Process> process_;
  std::string endpoint_;
  std::optional<BufferClient> client_;
  std::map<std::string, std::optional<WireValue>> values_;
};

}  // namespace kelpie::test
