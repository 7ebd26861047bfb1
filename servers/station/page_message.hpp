#pragma once

// What a page says to the station. page/core/messages.ts lists the same, as Command.

#include <map>
#include <string>
#include <string_view>
#include <variant>

#include "buffers/link/packet.hpp"
#include "schemas/messages/dumps.hpp"
#include "schemas/messages/findings.hpp"
#include "schemas/messages/operator.hpp"
#include "servers/station/pad_mapping.hpp"

namespace kelpie {

inline constexpr std::size_t kMaxPageSubscriptions = 100;

struct PageMessage {
  struct NextFrame {};
  struct Select {};
  struct Download {};
  struct Subscribe {
    std::map<std::string, Subscription> by_buffer;
  };
  struct Annotate {
    AnnotationCommand command;
    std::string label;  // Names it in the notice of its outcome.
  };
  using Content = std::variant<NextFrame, Select, Download, Subscribe, StickInput, OperatorCommand,
                               Annotate, ControlRequest, ReplayCommand>;

  std::size_t robot = 0;  // By its number: the one that the page was showing.
  double echo_s = 0;      // The time of the last frame that the page saw.
  Content content;
};

// From JSON. Commands come without their serials, and are sound. Throws InputError with the cause.
PageMessage ParsePageMessage(std::string_view text);

}  // namespace kelpie
