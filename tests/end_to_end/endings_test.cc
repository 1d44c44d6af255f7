// However `drive` ends or freezes, the car must stop.

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <poll.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <future>

#include "hal/protocol/velodyne_calibration.h"
#include "sim/emulator/emulator.h"
#include "tests/support/fixtures.h"
#include "tests/support/x_server.h"

namespace fourway::test {
namespace {

using testing::HasSubstr;

/// The real `drive`, as a shell's job, against an emulator whose actuators the test can see.
class Bench {
 public:
  explicit Bench(const XServer* watched_on = nullptr)
      : world_(set_up(request_for("site_visit")).stage) {
    world_.remove_our_gate();
    write_file(folder_.path("lasers.yaml"),
               hal::velodyne::to_yaml(vehicross().velodyne.calibration));
    write_file(folder_.path("car.json"), emulator_.vehicle_file("lasers.yaml", 0.0));
    std::vector<std::string> words{program_path(),           "drive",    "site_visit", "--vehicle",
                                   folder_.path("car.json"), "--record", log()};
    if (watched_on != nullptr) {
      words.emplace_back("--watch");
      words = watched_on->showing(words);
    }
    words.insert(words.begin(), {"prlimit", "--core=0"});
    drive.emplace(words, folder_.path("out"), folder_.path("err"), Process::Group::kItsOwn);
  }
  Bench(const Bench&) = delete;
  Bench(Bench&&) = delete;
  Bench& operator=(const Bench&) = delete;
  Bench& operator=(Bench&&) = delete;
  /// A gate that outlives its drive goes on opening the brake's port for some seconds. By then the
  /// name could be that of another test's port, so the ports are kept until the gate has ended.
  ~Bench() {
    drive.reset();
    if (!gate_.is_open()) return;
    pollfd ended{gate_.get(), POLLIN, 0};
    EXPECT_TRUE(eventually([&] { return poll(&ended, 1, 0) == 1; }));
  }

  /// Returns whether the car is under way with its throttle open and its brake off.
  bool get_going() {
    const hal::SensorFrame still = sim::World(world_).sense();
    for (Tick tick = 0; !emulator_.is_host_ready() && tick < to_ticks(60.0); ++tick)
      emulator_.idle(still, hal::RunSwitch::kPause);
    if (!emulator_.is_host_ready()) return false;
    gate_ = Descriptor(static_cast<int>(syscall(SYS_pidfd_open, gate_id(), 0)));
    while (world_.tick() < to_ticks(20.0)) {
      const hal::Command now = step();
      if (speed_mps() > 2.0 && now.throttle > 0.0 && now.brake < kApplied / 2.0) return true;
    }
    return false;
  }

  /// Until the throttle is shut and the brake is on its way. It then goes on until the car rests.
  double time_to_brake_s() {
    const Tick start = world_.tick();
    double time_s = kInfinity;
    hal::Command now;
    while (world_.tick() < start + to_ticks(5.0)) {
      now = step();
      if (now.throttle == 0.0 && now.brake > kApplied)
        time_s = std::min(time_s, to_seconds(world_.tick() - start));
    }
    return now.brake > 0.9 && speed_mps() == 0.0 ? time_s : kInfinity;
  }

  [[nodiscard]] pid_t gate_id() const {
    return std::stoi(run_process({"pgrep", "-P", std::to_string(drive->id())}).out);
  }
  [[nodiscard]] std::string said() const { return read_file(folder_.path("err")); }
  [[nodiscard]] std::string log() const { return folder_.path("drive.mcap"); }
  [[nodiscard]] std::string vehicle_file() const { return folder_.path("car.json"); }

 private:
  static constexpr double kApplied = 0.01;

  hal::Command step() {
    const hal::Command positions = emulator_.exchange(world_.sense());
    world_.command(positions);
    world_.step();
    return positions;
  }
  [[nodiscard]] double speed_mps() const { return world_.robot().car.forward_mps; }

  TempFolder folder_;
  sim::World world_;
  sim::Emulator emulator_{{}};
  /// It becomes readable when the gate's process ends.
  Descriptor gate_;

 public:
  std::optional<Process> drive;
};

constexpr double kLatestBrakeS = 0.5;

/// Runs `check` for each signal, side by side, since each spends most of its time waiting.
void for_each_signal(std::initializer_list<int> signals, void (*check)(Bench&, int)) {
  std::vector<std::future<void>> running;
  for (const int signal : signals) {
    running.push_back(std::async(std::launch::async, [=] {
      SCOPED_TRACE(fmt::format("signal {}", signal));
      Bench bench;
      ASSERT_TRUE(bench.get_going()) << bench.said();
      check(bench, signal);
    }));
  }
}

TEST(RealTime, EndingsOfTheStacksProcessAllBrake) {
  for_each_signal({SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM}, [](Bench& bench, int signal) {
    // A terminal signals the whole job.
    kill(-bench.drive->id(), signal);
    EXPECT_LE(bench.time_to_brake_s(), kLatestBrakeS);
    EXPECT_EQ(WTERMSIG(bench.drive->wait()), signal);
    EXPECT_THAT(run_process({program_path(), "replay", bench.log()}).out,
                testing::AllOf(HasSubstr("IDENTICAL"), testing::Not(HasSubstr("cut short"))));
  });
  for_each_signal({SIGKILL, SIGSTOP, SIGTSTP, SIGSEGV, SIGUSR1}, [](Bench& bench, int signal) {
    kill(-bench.drive->id(), signal);
    EXPECT_LE(bench.time_to_brake_s(), kLatestBrakeS);
    // A drive that goes on again after a freeze must leave the car at rest.
    kill(-bench.drive->id(), SIGCONT);
    EXPECT_LE(bench.time_to_brake_s(), kTickS);
  });
}

TEST(RealTime, EndingsOfTheGatesProcessAllBrake) {
  for_each_signal({SIGTERM, SIGHUP, SIGTSTP, SIGKILL, SIGSTOP}, [](Bench& bench, int signal) {
    kill(bench.gate_id(), signal);
    EXPECT_LE(bench.time_to_brake_s(), kLatestBrakeS);
    EXPECT_EQ(WEXITSTATUS(bench.drive->wait()), 3);
    EXPECT_THAT(bench.said(), HasSubstr("fourway: the safety gate's process"));
  });
}

TEST(RealTime, EndingsAreNotCausedByASecondProgram) {
  Bench bench;
  ASSERT_TRUE(bench.get_going()) << bench.said();
  const CliResult check =
      run_process({program_path(), "drive", "--vehicle", bench.vehicle_file(), "--check"});
  EXPECT_EQ(check.exit_code, 3);
  EXPECT_THAT(check.err, HasSubstr("is in use by another program"));
  EXPECT_EQ(bench.time_to_brake_s(), kInfinity) << bench.said();
}

#ifdef FOURWAY_WITH_WINDOW
TEST(RealTime, EndingsOfTheDisplayBrake) {
  XServer server;
  Bench bench(&server);
  ASSERT_TRUE(bench.get_going()) << bench.said();
  const std::future<void> stopping = std::async(std::launch::async, [&] { server.stop(); });
  EXPECT_LE(bench.time_to_brake_s(), kLatestBrakeS);
  EXPECT_EQ(WEXITSTATUS(bench.drive->wait()), 3);
  EXPECT_THAT(bench.said(), HasSubstr("the display has been lost"));
}
#endif

}  // namespace
}  // namespace fourway::test
