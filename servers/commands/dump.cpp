#include "buffers/dump/dump.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "buffers/json/message_json.hpp"
#include "buffers/store/clock.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "servers/commands/commands.hpp"
#include "servers/replay/dump_info.hpp"

namespace kelpie {
namespace {

struct DumpArguments {
  std::filesystem::path dump;
  std::vector<std::string> buffers;
  double from_s = 0;
  double to_s = Dump::kEnd;
};

Dump::Names ChosenBuffers(const Dump& dump, const std::vector<std::string>& chosen) {
  Dump::Names all = dump.AllNames();
  for (const std::string& name : chosen) {
    if (std::ranges::count(all, name) > 0) continue;
    throw InputError(dump.path(),
                     fmt::format("has no buffer '{}'. It has: {}", name, fmt::join(all, ", ")));
  }
  if (chosen.empty()) return all;
  return {chosen.begin(), chosen.end()};
}

void PrintWrites(const DumpArguments& arguments) {
  if (!(arguments.from_s <= arguments.to_s)) throw InputError("--from", "must not be after --to");
  Dump dump(arguments.dump);
  Dump::Stream writes = dump.Read(ChosenBuffers(dump, arguments.buffers), arguments.from_s - 1e-9);
  std::uint64_t unreadable = 0;
  for (auto write = writes.Next(); write && write->time_s <= arguments.to_s;
       write = writes.Next()) {
    const RecordedBuffer& buffer = *write->buffer;
    try {
      fmt::print("{{\"name\":{},\"sequence\":{},\"stamp_s\":{},\"value\":{}}}\n",
                 JsonString(buffer.name), write->message.sequence,
                 Clock::ToSeconds(write->message.publish_ns),
                 MessageToJson(buffer.binary_schema, buffer.type_name, write->message.data));
    } catch (const InputError& error) {
      if (unreadable++ == 0) LogWarning(fmt::format("{}: {}", buffer.name, error.what()));
    }
  }
  if (unreadable > 0) LogWarning(fmt::format("{} writes could not be read", unreadable));
}

}  // namespace

void AddDumpCommand(Command program) {
  Command command =
      program.Subcommand("dump", "Look into a recorded mission", "kelpie dump info mission.mcap");
  const auto arguments = std::make_shared<DumpArguments>();

  Command info = command.Subcommand("info", "Check a dump, and print what it holds as JSON",
                                    "kelpie dump info mission.mcap");
  info.Required("DUMP", arguments->dump, kDumpHelp);
  info.OnRun([arguments] {
    Dump dump(arguments->dump);
    fmt::print("{}\n", DumpInfoJson(dump));
  });

  Command cat =
      command.Subcommand("cat", "Print the writes of some buffers, one JSON object a line",
                         "kelpie dump cat mission.mcap pose victims --from 60 --to 90");
  cat.Required("DUMP", arguments->dump, kDumpHelp);
  cat.Optional("BUFFER", arguments->buffers, "The buffers to print; all where none is named");
  cat.Optional("--from", arguments->from_s, "Seconds on the robot's clock");
  cat.Optional("--to", arguments->to_s, "Seconds on the robot's clock");
  cat.OnRun([arguments] { PrintWrites(*arguments); });

  Command config = command.Subcommand("config", "Print the configuration that the mission ran with",
                                      "kelpie dump config mission.mcap > robot.yaml");
  config.Required("DUMP", arguments->dump, kDumpHelp);
  config.OnRun([arguments] { fmt::print("{}", Dump(arguments->dump).Configuration()); });
}

}  // namespace kelpie
