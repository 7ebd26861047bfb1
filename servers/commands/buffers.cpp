#include <cstdio>

#include <fmt/core.h>

#include "buffers/json/message_json.hpp"
#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/cli/link_arguments.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {
namespace {

struct BuffersArguments {
  ConnectArguments connect;
  std::string name;
  std::uint64_t count = 0;
};

LinkEvents PollOrFail(BufferClient& client) {
  LinkEvents events = client.Poll(0.1);
  if (events.empty() && client.gauge().SilenceS(LinkNowS()) > kConnectTimeoutS) {
    throw std::runtime_error(client.options().endpoint + ": the link was lost");
  }
  return events;
}

WireValue AwaitReply(BufferClient& client) {
  while (true) {
    LinkEvents events = PollOrFail(client);
    if (!events.replies.empty()) return std::move(events.replies.front());
  }
}

// A request is lost with its connection, so after a gap in the link it is made again.
WireValue Call(BufferClient& client, const std::string& service, const std::string& argument) {
  constexpr int kAttempts = 3;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    client.AwaitConnection(kConnectTimeoutS);
    client.Request(service, argument);
    WireValue reply = AwaitReply(client);
    if (reply.header.error != kLinkDownError) return reply;
  }
  throw std::runtime_error(client.options().endpoint + ": the link keeps breaking");
}

// The server's own schema is used, so that a type which this program lacks is printed too.
std::string FetchSchema(BufferClient& client, const std::string& buffer) {
  const WireValue reply = Call(client, "schema", buffer);
  if (reply.header.error.empty()) return std::string(reply.bytes.text());
  throw InputError(reply.header.error + "; `kelpie buffers list` shows them");
}

void PrintLine(const std::string& name, std::uint64_t sequence, double age_s,
               const std::string& further_fields, const std::string& value) {
  fmt::print("{{\"name\":{},\"sequence\":{},\"age_s\":{},{}\"value\":{}}}\n", JsonString(name),
             sequence, sequence == 0 ? "null" : fmt::format("{:.4f}", std::max(age_s, 0.0)),
             further_fields, value);
  std::fflush(stdout);
}

void ListBuffers(const BuffersArguments& arguments) {
  BufferClient client(arguments.connect.LoadOne("kelpie buffers"));
  const WireValue reply = Call(client, "catalogue", {});
  if (!reply.header.error.empty()) throw std::runtime_error(reply.header.error);
  for (const wire::CatalogueEntryT& entry : ParseWire<wire::CatalogueT>(reply.bytes.view).buffers) {
    std::string value = "null";
    if (!entry.value.empty()) {
      const MessageType* type = FindMessageType(entry.type);
      value = MessageToJson(type != nullptr ? type->binary_schema : FetchSchema(client, entry.name),
                            entry.type, entry.value);
    }
    PrintLine(entry.name, entry.sequence, entry.age_s,
              fmt::format(R"("type":{},"writer":{},"bytes":{},)", JsonString(entry.type),
                          JsonString(entry.writer), entry.size),
              value);
  }
}

void PrintValue(const BufferClient& client, const std::string& schema, const WireValue& value) {
  const ValueHeader& header = value.header;
  PrintLine(header.buffer, header.sequence, client.RobotNowS() - header.stamp_s, "",
            header.sequence == 0 ? "null" : MessageToJson(schema, header.type, value.bytes.view));
}

void GetBuffer(const BuffersArguments& arguments) {
  constexpr double kFirstWriteS = 2;  // A robot that has only just started gets time to write it.
  BufferClient client(arguments.connect.LoadOne("kelpie buffers"));
  const std::string schema = FetchSchema(client, arguments.name);
  client.Subscribe({.buffer = arguments.name, .compress = true});
  const double patient_until_s = LinkNowS() + kFirstWriteS;
  std::optional<WireValue> newest;
  while (!newest || (newest->header.sequence == 0 && LinkNowS() < patient_until_s)) {
    for (WireValue& value : PollOrFail(client).values) newest = std::move(value);
  }
  PrintValue(client, schema, *newest);
}

void WatchBuffer(const BuffersArguments& arguments) {
  BufferClient client(arguments.connect.LoadOne("kelpie buffers"));
  const std::string schema = FetchSchema(client, arguments.name);
  client.Subscribe({.buffer = arguments.name, .compress = true});
  CatchInterruptions();
  std::uint64_t printed = 0;
  for (bool was_up = true; !Interrupted();) {
    for (const WireValue& value : client.Poll(0.1).values) {
      if (value.header.sequence == 0) continue;
      PrintValue(client, schema, value);
      if (++printed == arguments.count) return;
    }
    if (std::exchange(was_up, client.IsUp()) && !was_up) LogWarning("link lost; trying again");
  }
}

}  // namespace

void AddBuffersCommand(Command program) {
  Command command = program.Subcommand("buffers", "Print a robot's buffers, one JSON object a line",
                                       "kelpie buffers get pose");
  const auto arguments = std::make_shared<BuffersArguments>();
  arguments->connect.Declare(command);

  command
      .Subcommand("list", "Every buffer, with its value where that is at most 1 KB",
                  "kelpie buffers list")
      .OnRun([arguments] { ListBuffers(*arguments); });

  Command get = command.Subcommand("get", "A buffer's newest value", "kelpie buffers get status");
  get.Required("NAME", arguments->name, "The buffer");
  get.OnRun([arguments] { GetBuffer(*arguments); });

  Command watch = command.Subcommand("watch", "A buffer's values as they come",
                                     "kelpie buffers watch pose --count 10");
  watch.Required("NAME", arguments->name, "The buffer");
  watch.Optional("--count", arguments->count, "End after so many values; 0 is never");
  watch.OnRun([arguments] { WatchBuffer(*arguments); });
}

}  // namespace kelpie
