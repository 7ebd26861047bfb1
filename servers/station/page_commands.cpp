#include "servers/station/page_commands.hpp"

#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "servers/robot/mission_download.hpp"
#include "servers/station/page_message.hpp"

namespace kelpie {
namespace {

// A message echoes the time of the last frame that its page saw. So what waited in a socket while
// the station or the browser was frozen does not run afterwards.
constexpr double kStickExpiryS = 0.3;
constexpr double kCommandExpiryS = 2;

// Carries out each kind of message. Throws InputError where it may not.
struct PageCommandHandler {
  double age_s;
  std::size_t robot_number;
  RemoteRobot& robot;
  PageSession& page;
  std::size_t& selected;

  bool IsFresh(double expiry_s) const { return age_s >= 0 && age_s <= expiry_s; }

  void RequireFresh() const {
    if (!IsFresh(kCommandExpiryS)) throw InputError("the page was out of date");
  }

  void operator()(PageMessage::NextFrame /*next*/) const { page.wants_frame = true; }

  void operator()(PageMessage::Select /*select*/) const { selected = robot_number; }

  void operator()(PageMessage::Download /*download*/) const {
    if (page.download) throw InputError("a download is under way");
    page.download = {robot_number, robot.client().Request(kMissionFilesService)};
  }

  void operator()(const PageMessage::Subscribe& wanted) const {
    page.subscriptions = wanted.by_buffer;
  }

  void operator()(const StickInput& stick) const {
    if (!IsFresh(kStickExpiryS) || robot_number != selected) return;
    page.gate.Add(stick);
    page.stick_s = LinkNowS();
  }

  void operator()(const OperatorCommand& command) const {
    if (command.order != Order::stop) RequireFresh();
    robot.Order(command.order, command.goal);
  }

  void operator()(const PageMessage::Annotate& annotation) const {
    RequireFresh();
    robot.Command(topics::kAnnotationCommand, annotation.command, annotation.label);
  }

  void operator()(ControlRequest request) const {
    RequireFresh();
    robot.AskControl(request);
  }

  void operator()(const ReplayCommand& command) const {
    RequireFresh();
    robot.SteerReplay(command);
  }
};

}  // namespace

void ObeyPage(const std::string& text, PageSession& page, std::deque<RemoteRobot>& robots,
              std::size_t& selected) {
  try {
    const auto [number, echo_s, content] = ParsePageMessage(text);
    if (number >= robots.size()) throw InputError(fmt::format("there is no robot {}", number));
    std::visit(PageCommandHandler{LinkNowS() - echo_s, number, robots[number], page, selected},
               content);
  } catch (const InputError& error) {
    page.Tell(selected, {std::string("Not sent: ") + error.what(), true});
  }
}

}  // namespace kelpie
