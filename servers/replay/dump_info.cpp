#include "servers/replay/dump_info.hpp"

#include <nlohmann/json.hpp>

namespace kelpie {

std::string DumpInfoJson(Dump& dump) {
  using Json = nlohmann::ordered_json;
  struct Count {
    std::uint64_t messages = 0;
    std::uint64_t bytes = 0;
  };
  std::map<const RecordedBuffer*, Count> counts;
  std::uint64_t messages = 0;
  for (Dump::Stream writes = dump.Read(dump.AllNames()); const auto write = writes.Next();) {
    ++messages;
    ++counts[write->buffer].messages;
    counts[write->buffer].bytes += write->message.data.size();
  }

  Json buffers = Json::array();
  for (const RecordedBuffer* buffer : dump.Buffers()) {
    buffers.push_back({{"name", buffer->name},
                       {"type", buffer->type_name},
                       {"messages", counts[buffer].messages},
                       {"uncompressed_bytes", counts[buffer].bytes}});
  }
  Json losses = Json::array();
  for (const auto& [writes, before_s, cause] : dump.losses()) {
    losses.push_back({{"writes", writes}, {"before_s", before_s}, {"cause", cause}});
  }
  const Json info{{"format_version", dump.format_version()},
                  {"mission", dump.facts()},
                  {"complete", dump.complete()},
                  {"damaged_places", dump.damaged_places()},
                  {"losses", losses},
                  {"messages", messages},
                  {"start_s", dump.start_s()},
                  {"end_s", dump.end_s()},
                  {"duration_s", dump.end_s() - dump.start_s()},
                  {"bytes", std::filesystem::file_size(dump.path())},
                  {"buffers", buffers}};
  return info.dump(2, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
}

}  // namespace kelpie
