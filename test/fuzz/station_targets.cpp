// What a page sends to the station.

#include <cmath>

#include "schemas/messages/soundness.hpp"
#include "servers/station/page_message.hpp"
#include "test/fuzz/target.hpp"

namespace kelpie::fuzz {
namespace {

void ParsePage(std::string_view input) {
  const PageMessage message = ParsePageMessage(input);
  Expect(std::isfinite(message.echo_s), "a message has an age");
  if (const auto* stick = std::get_if<StickInput>(&message.content)) {
    for (const double axis :
         {stick->speed, stick->turn, stick->pan, stick->tilt, stick->flippers}) {
      Expect(std::abs(axis) <= 1, "an axis runs from -1 to 1");
    }
  } else if (const auto* order = std::get_if<OperatorCommand>(&message.content)) {
    Expect(IsSound(*order), "the robot would take the order");
  } else if (const auto* mark = std::get_if<PageMessage::Annotate>(&message.content)) {
    Expect(IsSound(mark->command), "the robot would take the mark");
  } else if (const auto* wanted = std::get_if<PageMessage::Subscribe>(&message.content)) {
    Expect(wanted->by_buffer.size() <= kMaxPageSubscriptions, "subscriptions are limited");
    for (const auto& [buffer, subscription] : wanted->by_buffer) {
      Expect(IsSound(subscription), "no subscription costs the station its connection");
    }
  }
}

Inputs PageSeeds() {
  Inputs seeds{
      R"("next")",
      R"("select")",
      R"("download")",
      R"("subscribe","needs":[{"buffer":"map","period_s":0.5,"weight":2},{"buffer":"pose"}])",
      R"("stick","dead_man":true,"speed":0.6,"turn":-1,"pan":0,"tilt":0,"flippers":1)",
      R"("order","order":"stop")",
      R"("order","order":"go_to","goal":{"x":1.5,"y":-2e1})",
      R"("annotate","kind":"confirm_victim","label":"Confirm","id":3)",
      R"("annotate","kind":"add_note","label":"","points":[{"x":0,"y":1}],"text":"caf\u00e9")",
      R"("control","request":"seize")",
      R"("replay","order":"seek","value":12.5)"};
  for (std::string& seed : seeds) seed.insert(0, R"({"robot":0,"echo_s":1.25,"type":)").append("}");
  return seeds;
}

}  // namespace

std::vector<Target> StationTargets() { return {{"page", ParsePage, PageSeeds}}; }

}  // namespace kelpie::fuzz
