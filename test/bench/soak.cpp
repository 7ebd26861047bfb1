// The threaded robot over a long time, with a station and its page attached and every core loaded:
//   soak [MINUTES [ARENA [SPINNERS]]]
// It searches the arena and then patrols it, while something keeps stepping in front of its laser.
// The load is a spinning thread for each core; ask for none if you bring a load of your own.

#include <fstream>
#include <mutex>
#include <thread>

#include <fmt/core.h>
#include <malloc.h>
#include <unistd.h>

#include "behaviors/drive_level.hpp"
#include "sensors/sim/sim_base.hpp"
#include "sensors/sim/sim_laser.hpp"
#include "servers/robot/arenas.hpp"
#include "servers/robot/robot_server.hpp"
#include "servers/robot/simulated_kind.hpp"
#include "test/support/quantile.hpp"
#include "test/support/running_robot.hpp"

namespace kelpie {
namespace {

constexpr double kMostReactionMs = 75;

// Decides when the intruder appears, and times how the robot answers. Safe from any thread.
class Intrusions {
 public:
  struct Times {
    std::vector<double> to_command_ms;  // Until the drive level writes a command of zero.
    std::vector<double> to_base_ms;     // Until the base's driver is given it.
    int unanswered = 0;
  };

  static Intrusions& Get() {
    static Intrusions intrusions;
    return intrusions;
  }

  // Whether the sweep that ended at `end_s` shows the intruder.
  bool Shows(double end_s, double true_speed_mps) {
    constexpr double kStayS = 0.45;
    constexpr double kPauseS = 3;
    constexpr double kBriskMps = 0.3;
    const std::scoped_lock lock(mutex_);
    if (end_s - began_s_ > kPauseS && std::min(true_speed_mps, commanded_mps_) > kBriskMps) {
      if (awaits_command_ || awaits_base_) ++times_.unanswered;
      began_s_ = end_s;
      awaits_command_ = awaits_base_ = true;
    }
    return end_s - began_s_ < kStayS;
  }

  void NoteCommand(Twist twist, double now_s) {
    const std::scoped_lock lock(mutex_);
    commanded_mps_ = twist.speed_mps;
    if (twist == Twist{} && std::exchange(awaits_command_, false)) {
      times_.to_command_ms.push_back(1e3 * (now_s - began_s_));
    }
  }

  void NoteBase(Twist twist, double now_s) {
    const std::scoped_lock lock(mutex_);
    if (twist == Twist{} && !awaits_command_ && std::exchange(awaits_base_, false)) {
      times_.to_base_ms.push_back(1e3 * (now_s - began_s_));
    }
  }

  Times times() {
    const std::scoped_lock lock(mutex_);
    return times_;
  }

 private:
  std::mutex mutex_;
  double began_s_ = 0;
  double commanded_mps_ = 0;
  bool awaits_command_ = false;
  bool awaits_base_ = false;
  Times times_;
};

// The intruder is as wide as a leg, and so near the bumper that only a full stop will do.
class IntrudedLaser {
 public:
  using Reading = LaserScan;
  using Spec = SimLaser::Spec;

  IntrudedLaser(const std::shared_ptr<World>& world, const Spec& spec)
      : laser_(world, spec), world_(world) {}

  std::optional<LaserScan> Poll(double now_s) {
    constexpr double kGapM = 0.08;
    constexpr double kHalfWidthRad = 0.35;
    std::optional<LaserScan> scan = laser_.Poll(now_s);
    if (!scan) return scan;
    const double end_s = scan->stamp_s + scan->sweep_s;
    if (!Intrusions::Get().Shows(end_s, world_->At(end_s).twist.speed_mps)) return scan;
    const auto range_m = static_cast<float>(Body{}.length_m / 2 + kGapM - scan->mount.x);
    for (std::size_t beam = 0; beam < scan->ranges_m.size(); ++beam) {
      if (std::abs(BeamBearing(*scan, beam)) < kHalfWidthRad) scan->ranges_m[beam] = range_m;
    }
    return scan;
  }

 private:
  SimLaser laser_;
  std::shared_ptr<World> world_;
};

class TimedBase {
 public:
  using Reading = Odometry;
  using Command = BaseCommand;
  using Spec = SimBase::Spec;

  TimedBase(const std::shared_ptr<World>& world, const Spec& spec) : base_(world, spec) {}

  void Halt() { base_.Halt(); }

  void Apply(const BaseCommand& command) {
    base_.Apply(command);
    applied_ = command.twist;
  }

  // Its thread polls right after it has applied the command.
  std::optional<Odometry> Poll(double now_s) {
    if (applied_) Intrusions::Get().NoteBase(*applied_, now_s);
    return base_.Poll(now_s);
  }

 private:
  SimBase base_;
  std::optional<Twist> applied_;
};

// How long after its due time each command was written. Like the runner, it skips missed cycles.
std::vector<double> LatenessMs(const std::vector<double>& writes_s) {
  std::vector<double> lateness_ms;
  double due_s = writes_s.at(0);
  for (const double write_s : writes_s) {
    due_s = std::min(due_s, write_s);
    lateness_ms.push_back(1e3 * (write_s - due_s));
    due_s = std::max(due_s + DriveLevel::kPeriodS, write_s);
  }
  return lateness_ms;
}

// Once the search is over, sends the robot to places where it has been.
class Patrol {
 public:
  explicit Patrol(BufferStore& store) : store_(store) { Send(Order::autonomy_on); }

  void KeepBusy() {
    const Sample<Pose> pose = store_.Latest(topics::kPose);
    const Sample<Status> status = store_.Latest(topics::kStatus);
    if (!pose || !status) return;
    visited_.push_back({pose->x, pose->y});
    if (status->mode == Mode::idle) Send(Order::go_to, visited_[random_.Bits() % visited_.size()]);
  }

 private:
  void Send(Order order, Vec2 goal = {}) {
    store_.Write(topics::kOperatorCommand, {.serial = ++serial_, .order = order, .goal = goal});
  }

  BufferStore& store_;
  Random random_{1, "patrol"};
  std::vector<Vec2> visited_;
  std::uint64_t serial_ = 0;
};

// `kelpie station`, and its page in a browser.
class Onlooker {
 public:
  explicit Onlooker(const std::string& endpoint)
      : station_(test::Kelpie({"station", "--connect", endpoint, "--http", "127.0.0.1:0"})),
        browser_(BrowserWords(test::AwaitLine(station_, "Open "))) {}

 private:
  std::vector<std::string> BrowserWords(const std::string& url) const {
    std::vector<std::string> words{"chromium",
                                   "--headless",
                                   "--disable-gpu",
                                   "--disable-background-networking",
                                   "--disable-component-update",
                                   "--no-proxy-server",
                                   "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                                   "--remote-debugging-port=0",  // Keeps the page open.
                                   "--user-data-dir=" + (profile_ / "profile").string(),
                                   url};
    if (geteuid() == 0) words.emplace_back("--no-sandbox");
    return words;
  }

  test::ScratchDir profile_;
  test::Process station_;
  test::Process browser_;
};

std::vector<std::jthread> StartSpinners(unsigned count) {
  std::vector<std::jthread> spinners(count);
  for (std::jthread& spinner : spinners) {
    spinner = std::jthread([](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
      }
    });
  }
  return spinners;
}

// Of all cores together, since the machine started.
double IdleS() {
  double uptime_s = 0;
  double idle_s = 0;
  std::ifstream("/proc/uptime") >> uptime_s >> idle_s;
  return idle_s;
}

double ResidentMb() {
  double all_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> all_pages >> resident_pages;
  return resident_pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / (1 << 20);
}

// Unlike resident memory, this leaves out what the allocator keeps after it has been freed.
double HeapInUseMb() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd) / (1 << 20);
}

void PrintSpread(std::string_view what, const std::vector<double>& values_ms) {
  fmt::print("{:<34} {:6} times: median {:5.2f} ms, p99 {:5.2f} ms, worst {:6.2f} ms\n", what,
             values_ms.size(), test::Quantile(values_ms, 0.5), test::Quantile(values_ms, 0.99),
             test::Quantile(values_ms, 1));
}

// Keeps the robot busy for that long. Returns for how many seconds a page was attached.
int Supervise(BufferStore& store, int minutes) {
  Patrol patrol(store);
  int attended_s = 0;
  const auto start = std::chrono::steady_clock::now();
  for (int second = 1; second <= 60 * minutes; ++second) {
    std::this_thread::sleep_until(start + std::chrono::seconds(second));
    patrol.KeepBusy();
    const Sample<Presence> presence = store.Latest(topics::kPresence);
    if (presence && presence->operators > 0) ++attended_s;
    if (second % 60 != 0) continue;
    fmt::print("minute {:3}: {:4.0f} MB resident, {:5.1f} MB of heap in use; {}\n", second / 60,
               ResidentMb(), HeapInUseMb(), store.Latest(topics::kStatus)->reason);
    std::fflush(stdout);
  }
  return attended_s;
}

// Returns whether the target is met.
bool Soak(int minutes, const std::string& arena, unsigned spinners) {
  DeviceKinds().push_back(Simulated<IntrudedLaser>("sim_intruded_laser", topics::kScan));
  DeviceKinds().push_back(
      Simulated<TimedBase>("sim_timed_base", topics::kOdometry, topics::kBaseCommand));
  const Configuration configuration = LoadConfiguration(
      {}, {"devices.front_laser.kind=sim_intruded_laser", "devices.base.kind=sim_timed_base"});
  const test::ScratchDir folder;
  const auto world =
      std::make_shared<World>(OpenArena(arena, configuration.body), configuration.body, 1);
  RobotServer robot(configuration, world, {.endpoint = "tcp://127.0.0.1:*"},
                    {.folder = folder / "mission"});
  const Onlooker onlooker(robot.server().endpoint());
  const std::vector<std::jthread> load = StartSpinners(spinners);

  std::vector<double> writes_s;
  auto observation = robot.store().Observe([&](const Buffer& buffer, const AnySample& sample) {
    if (buffer.name() != topics::kBaseCommand.name) return;
    writes_s.push_back(sample.stamp_s);
    Intrusions::Get().NoteCommand(SampleCast<BaseCommand>(sample)->twist, sample.stamp_s);
  });
  const double idle_before_s = IdleS();
  const int attended_s = Supervise(robot.store(), minutes);
  observation.reset();
  const double core_time_s = 60.0 * minutes * std::thread::hardware_concurrency();
  fmt::print("The cores were {:.1f} % busy\n", 100 * (1 - (IdleS() - idle_before_s) / core_time_s));

  const Intrusions::Times times = Intrusions::Get().times();
  PrintSpread("Lateness of the drive level", LatenessMs(writes_s));
  PrintSpread("End of the sweep to a zero command", times.to_command_ms);
  PrintSpread("The same, to the base's driver", times.to_base_ms);
  fmt::print("{} intrusions unanswered; {} contacts; an operator for {} of {} s\n",
             times.unanswered, world->contacts(), attended_s, 60 * minutes);
  return test::Quantile(times.to_command_ms, 0.99) <= kMostReactionMs && times.unanswered == 0 &&
         world->contacts() == 0 && attended_s > 0;
}

}  // namespace
}  // namespace kelpie

int main(int argc, char** argv) {
  const int minutes = argc > 1 ? std::stoi(argv[1]) : 30;
  const unsigned spinners = argc > 3 ? std::stoul(argv[3]) : std::thread::hardware_concurrency();
  return kelpie::Soak(minutes, argc > 2 ? argv[2] : "house", spinners) ? 0 : 1;
}
