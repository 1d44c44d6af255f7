#include <fmt/core.h>
#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>
#include <list>

#include "common/text/words.h"
#include "hal/device.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"

namespace fourway::test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// `emulate` and `drive` as two processes, in real time.
class Rig {
 public:
  Rig(std::string scenario, std::vector<std::string> options) : scenario_(std::move(scenario)) {
    options.insert(options.begin(),
                   {program_path(), "emulate", scenario_, "--out", path("car.json"), "--trace",
                    path("trace.csv"), "--record", path("world.mcap")});
    emulate_.emplace(options, path("emulate"));
    EXPECT_TRUE(eventually([&] { return std::filesystem::exists(path("car.json")); }));
  }

  Process& start_drive() {
    return drive_.emplace(
        std::vector<std::string>{program_path(), "drive", scenario_, "--vehicle", path("car.json"),
                                 "--record", path("drive.mcap")},
        path("drive"), path("news"));
  }
  int wait_for_emulate() { return emulate_->wait(); }
  int wait_for_drive() { return drive_->wait(); }
  [[nodiscard]] std::string path(const std::string& name) const { return folder_.path(name); }
  [[nodiscard]] std::string text(const std::string& name) const { return read_file(path(name)); }

  [[nodiscard]] double speed_mps_at(double time_s) const {
    const std::string trace = text("trace.csv");
    const std::size_t row = trace.find(fmt::format("\n{:.2f},0,ego", time_s));
    return parse_number(split(std::string_view(trace).substr(row, 100), ',').at(6)).value();
  }

 private:
  TempFolder folder_;
  std::string scenario_;
  std::optional<Process> emulate_;
  std::optional<Process> drive_;
};

constexpr double kFirstOutageS = 6.0;
constexpr double kOutageEveryS = 12.0;
/// After the start of each outage.
constexpr double kPauseS = 6.5;
constexpr double kResumeS = 7.0;
constexpr std::size_t kOutagesPerRig = 3;

std::vector<std::string> outage_options(const std::string& option, std::size_t first_device) {
  std::vector<std::string> options{"--duration",
                                   std::to_string(kFirstOutageS + kOutageEveryS * kOutagesPerRig)};
  std::vector<std::string> events;
  for (std::size_t i = 0; i < kOutagesPerRig; ++i) {
    const double at_s = kFirstOutageS + kOutageEveryS * static_cast<double>(i);
    options.insert(options.end(),
                   {option, fmt::format("{}:{}:1", hal::kDeviceNames[first_device + i], at_s)});
    for (const auto& [after_s, action] :
         {std::pair{kPauseS, "pause"}, std::pair{kResumeS, "resume"}})
      events.push_back(fmt::format(R"({{"when": {{"time_s": {}}}, "do": [{{"action": "{}"}}]}})",
                                   at_s + after_s, action));
  }
  options.insert(options.end(), {"--set", "events=[" + join(events, ",") + "]"});
  return options;
}

void expect_stop_and_restart(const Rig& rig, std::string_view device, double at_s) {
  const std::string scorecard = rig.text("emulate");
  SCOPED_TRACE(std::string(device) + "\n" + scorecard + rig.text("news"));
  const std::size_t after =
      scorecard.find(" after ", scorecard.find(fmt::format("{} at {:.1f} s", device, at_s)));
  ASSERT_NE(after, std::string::npos);
  EXPECT_LT(std::stod(scorecard.substr(after + 7)), 0.5);
  EXPECT_THAT(rig.text("news"), HasSubstr(fmt::format("braking: {}: ", device)));
  EXPECT_GT(rig.speed_mps_at(at_s), 1.0);
  EXPECT_EQ(rig.speed_mps_at(at_s + kResumeS), 0.0);
  EXPECT_GT(rig.speed_mps_at(at_s + kOutageEveryS), 1.0);
}

TEST(RealTime, EachDeviceCutOrGarbledStopsTheCarUntilANewRunSignal) {
  std::list<Rig> rigs;
  for (const std::string option : {"--cut", "--garble"}) {
    for (std::size_t first = 0; first < hal::kDevices; first += kOutagesPerRig)
      rigs.emplace_back("site_visit", outage_options(option, first)).start_drive();
  }
  std::size_t outage = 0;
  for (Rig& rig : rigs) {
    rig.wait_for_emulate();
    rig.wait_for_drive();
    for (std::size_t i = 0; i < kOutagesPerRig; ++i)
      expect_stop_and_restart(rig, hal::kDeviceNames[outage++ % hal::kDevices],
                              kFirstOutageS + kOutageEveryS * static_cast<double>(i));
  }
}

TEST(RealTime, AShortDrivePassesAndBothLogsReplay) {
  Rig rig("behaviours/edge_round", {});
  const CliResult check = cli({"drive", "--vehicle", rig.path("car.json"), "--check"});
  EXPECT_EQ(check.exit_code, 0) << check.out;
  rig.start_drive();

  Rig interrupted("site_visit", {"--duration", "14"});
  Process& victim = interrupted.start_drive();
  ASSERT_TRUE(
      eventually([&] { return interrupted.text("news").find("armed") != std::string::npos; }));
  run_process({"sleep", "6"});
  victim.signal(SIGTERM);
  interrupted.wait_for_emulate();
  EXPECT_GT(interrupted.speed_mps_at(5.0), 1.0);
  EXPECT_EQ(interrupted.speed_mps_at(14.0), 0.0);
  EXPECT_THAT(cli({"replay", interrupted.path("drive.mcap")}).out,
              testing::AllOf(HasSubstr("IDENTICAL"), Not(HasSubstr("cut short"))));

  EXPECT_EQ(rig.wait_for_emulate(), 0) << rig.text("emulate") << rig.text("news");
  EXPECT_EQ(rig.wait_for_drive(), 0) << rig.text("drive");
  EXPECT_THAT(rig.text("drive"), testing::ContainsRegex("Sweeps +[0-9]+, 0 lost"));
  EXPECT_THAT(cli({"replay", rig.path("drive.mcap")}).out, HasSubstr("IDENTICAL"));
  EXPECT_THAT(cli({"replay", rig.path("world.mcap")}).out, HasSubstr("IDENTICAL"));
}

TEST(VehicleFile, SaysWhatIsWrongBeforeAnyDeviceIsOpened) {
  const Rig rig("site_visit", {});
  const auto drive_with = [&](const std::string& before, const std::string& after) {
    std::string text = rig.text("car.json");
    write_file(rig.path("bad.json"), text.replace(text.find(before), before.size(), after));
    const CliResult result = cli({"drive", "site_visit", "--vehicle", rig.path("bad.json")});
    return fmt::format("{} {}", result.exit_code, result.err);
  };
  EXPECT_THAT(drive_with("127.0.0.1", "lidar.example"),
              testing::ContainsRegex("^2 .*velodyne.address.*numeric"));
  EXPECT_THAT(drive_with("run_is_active_high", "x"),
              testing::ContainsRegex("^2 .*run_is_active_high"));
  EXPECT_THAT(drive_with("/dev/pts/", "absent"),
              testing::ContainsRegex("^3 .*front_sick: there is no serial port"));
}

}  // namespace
}  // namespace fourway::test
