#include <cmath>
#include <random>

#include <fmt/core.h>

#include "buffers/link/commander.hpp"
#include "schemas/messages/terrain.hpp"
#include "schemas/support/input_error.hpp"
#include "servers/cli/interruption.hpp"
#include "servers/cli/link_arguments.hpp"
#include "servers/commands/commands.hpp"

namespace kelpie {
namespace {

struct SendArguments {
  ConnectArguments connect;
  bool seize = false;
  Vec2 goal;
  Twist twist;
};

void Connect(BufferClient& client, const SendArguments& arguments) {
  client.AwaitConnection(kConnectTimeoutS);
  if (arguments.seize) client.AskControl(ControlRequest::seize);
}

void SendOrder(const SendArguments& arguments, Order order) {
  constexpr double kPatienceS = 10;
  if (!std::isfinite(Length(arguments.goal))) throw InputError("X Y", "must be finite numbers");
  BufferClient client(arguments.connect.LoadOne("kelpie send"));
  Commander commander(client);
  Connect(client, arguments);
  commander.Send(topics::kOperatorCommand, {.order = order, .goal = arguments.goal});
  for (const double deadline_s = LinkNowS() + kPatienceS; LinkNowS() < deadline_s;) {
    for (const Answer& answer : commander.Update(client.Poll(0.05))) {
      if (answer.progress == Progress::error) throw std::runtime_error(answer.reason);
      if (!answer.reason.empty()) fmt::print("{}\n", answer.reason);
      return;
    }
  }
  throw std::runtime_error("the robot did not answer");
}

void Sweep(const SendArguments& arguments) {
  constexpr double kPatienceS = 70;  // The longest sweep that can be configured, and some more.
  constexpr double kRestateS = 0.2;
  BufferClient client(arguments.connect.LoadOne("kelpie send"));
  client.Subscribe({.buffer = std::string(topics::kSweepStatus.name)});
  Connect(client, arguments);
  const SweepCommand command{.serial = std::uint64_t{std::random_device()()} + 1};
  for (double start_s = LinkNowS(), next_s = start_s; LinkNowS() < start_s + kPatienceS;) {
    if (LinkNowS() >= next_s) {
      client.Write(topics::kSweepCommand, command);
      next_s = LinkNowS() + kRestateS;
    }
    const LinkEvents events = client.Poll(0.05);
    for (const Refusal& refusal : events.refusals) {
      if (refusal.reason != kExpiredReason) throw std::runtime_error("refused: " + refusal.reason);
    }
    for (const WireValue& value : events.values) {
      const auto status = MessageIn<SweepStatus>(value);
      const Progress progress =
          status ? ProgressOf(command.serial, status->echo) : Progress::executing;
      if (progress == Progress::error) throw std::runtime_error(status->reason);
      if (progress == Progress::done) return;
    }
  }
  throw std::runtime_error("the robot did not answer");
}

// Like a hand on a joystick, it centres the stick only at the start. So once a stop or a gap in the
// link has halted the robot, it stays halted.
void Drive(const SendArguments& arguments) {
  constexpr double kPeriodS = 0.04;
  constexpr double kRefusedForGoodS = 1;  // Longer than the robot's pause between two drivers.
  if (!std::isfinite(arguments.twist.speed_mps + arguments.twist.turn_radps)) {
    throw InputError("SPEED TURN_RATE", "must be finite numbers");
  }
  BufferClient client(arguments.connect.LoadOne("kelpie send"));
  client.Subscribe({.buffer = std::string(topics::kJoystick.name)});
  Connect(client, arguments);
  CatchInterruptions();

  const double start_s = LinkNowS();
  constexpr int kCentredValues = 3;
  int accepted = -1;  // The first value to come back is the one from before we began.
  bool was_up = true;
  for (double next_s = start_s; !Interrupted();) {
    if (LinkNowS() >= next_s && client.gauge().IsFitToDrive(LinkNowS())) {
      client.Write(
          topics::kJoystick,
          {.dead_man = true, .twist = accepted < kCentredValues ? Twist{} : arguments.twist});
      next_s = LinkNowS() + kPeriodS;
    }
    const LinkEvents events = client.Poll(kPeriodS / 2);
    accepted += static_cast<int>(events.values.size());
    for (const Refusal& refusal : events.refusals) {
      if (refusal.reason == kExpiredReason) continue;
      if (LinkNowS() > start_s + kRefusedForGoodS) {
        throw std::runtime_error("refused: " + refusal.reason);
      }
      accepted = 0;
    }
    if (std::exchange(was_up, client.IsUp()) && !was_up) {
      throw std::runtime_error("the link was lost, and the robot halts by itself");
    }
  }
  client.Write(topics::kJoystick, {}, Delivery::at_once);
}

}  // namespace

void AddSendCommand(Command program) {
  Command command = program.Subcommand("send", "Command a robot, and wait for its answer",
                                       "kelpie send autonomy on");
  const auto arguments = std::make_shared<SendArguments>();
  arguments->connect.Declare(command);
  command.Flag("--seize", arguments->seize, "Take control from the station that holds it");

  const auto add_order = [&](Command parent, const std::string& name, Order order,
                             const std::string& summary, const std::string& example) {
    Command added = parent.Subcommand(name, summary, "kelpie send " + example);
    added.OnRun([arguments, order] { SendOrder(*arguments, order); });
    return added;
  };
  Command autonomy =
      command.Subcommand("autonomy", "Switch autonomy on or off", "kelpie send autonomy on");
  add_order(autonomy, "on", Order::autonomy_on, "Search by itself", "autonomy on");
  add_order(autonomy, "off", Order::autonomy_off, "Halt, and wait for the operator",
            "autonomy off");
  add_order(command, "stop", Order::stop, "Stop, and stay so until released", "stop");
  add_order(command, "release", Order::release, "Release a stop", "release");
  add_order(command, "home", Order::home, "Return to the start", "home");
  Command go = add_order(command, "goto", Order::go_to, "Go to a place on the map", "goto 2 -1.5");
  go.Required("X", arguments->goal.x, "In metres");
  go.Required("Y", arguments->goal.y, "In metres");

  command
      .Subcommand("sweep", "Take a 3D scan, on a robot whose laser has a gimbal",
                  "kelpie send sweep")
      .OnRun([arguments] { Sweep(*arguments); });

  Command drive = command.Subcommand("drive", "Drive like a held joystick until this process ends",
                                     "timeout 2 kelpie send drive 0.3 0");
  drive.Required("SPEED", arguments->twist.speed_mps, "In metres a second");
  drive.Required("TURN_RATE", arguments->twist.turn_radps, "In radians a second, to the left");
  drive.OnRun([arguments] { Drive(*arguments); });
}

}  // namespace kelpie
