#include <fmt/core.h>
#include <gmock/gmock.h>
#include <filesystem>

#include "common/text/words.h"
#include "tests/support/cli.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using testing::HasSubstr;

class Calibrate : public testing::Test {
 public:
  void record(std::vector<std::string> arguments) const {
    arguments.insert(arguments.end(), {"--record", log, "--record-sensors"});
    ASSERT_LE(cli(arguments).exit_code, 1);
  }

  TempFolder folder;
  std::string log = folder.path("drive.mcap");
  std::string out = folder.path("found.json");
};

TEST_F(Calibrate, RecoversErrorsOfTheSizeThatTheRealCarHad) {
  Rng rng(4);
  std::vector<double> offsets_m;
  std::vector<std::string> spelt;
  for (std::size_t laser = 0; laser < hal::kLasers; ++laser)
    spelt.push_back(fmt::format("{:.4f}", offsets_m.emplace_back(rng.uniform(0.3, 0.5))));
  record(
      {"run", "area_c", "--duration", "90", "--set",
       R"(conditions={"extends": "field", "camera": false, "map_error_m": 0, "mount_error_deg": 0, "range_error": 0, "laser_error_m": 0})",
       "--set", "vehicle.velodyne.roll_deg=2.356", "--set", "vehicle.velodyne.pitch_deg=-1.063",
       "--set", "vehicle.velodyne.z_m=2.3", "--set", "vehicle.velodyne.range_scale=1.026", "--set",
       "vehicle.velodyne.range_offsets_m=[" + join(spelt, ",") + "]"});
  const CliResult result = cli({"calibrate", log, "--vehicle-profile", "vehicross", "--out", out});
  ASSERT_EQ(result.exit_code, 0) << result.out << result.err;
  const hal::VehicleProfile::Velodyne found =
      hal::read_vehicle_profile(JsonDocument(read_source_file(out)).root()).velodyne;
  const Frame3 planted = Frame3::from_angles({}, radians(2.356), radians(-1.063), radians(-1.235));
  EXPECT_LT(degrees(norm(planted.unrotate(found.mount.up).flat())), 0.1) << result.out;
  EXPECT_NEAR(found.mount.origin.z, 2.3, 0.03);
  EXPECT_NEAR(found.range_scale, 1.026, 0.03 / 20.0);
  const hal::VelodyneCalibration nominal = vehicross().velodyne.calibration;
  for (std::size_t laser = 0; laser < hal::kLasers; ++laser)
    EXPECT_NEAR(found.calibration[laser].range_correction_m - nominal[laser].range_correction_m,
                offsets_m[laser], 0.03)
        << laser;
}

TEST_F(Calibrate, SaysWhenALogWithoutWallsCannotTell) {
  record({"run", "hazards/calm_person_at_kerb", "--duration", "4"});
  const CliResult result = cli({"calibrate", log});
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_THAT(result.out, testing::ContainsRegex("range_scale +1.00000 +cannot tell"));
}

TEST_F(Calibrate, RefusesALogWithoutFramesAndAnOutputThatIsItsInput) {
  cli({"run", "site_visit", "--duration", "1", "--record", log});
  const CliResult result = cli({"calibrate", log, "--out", out});
  EXPECT_EQ(result.exit_code, 2);
  EXPECT_THAT(result.err, HasSubstr("--record-sensors"));
  EXPECT_FALSE(std::filesystem::exists(out));
  record({"run", "site_visit", "--duration", "1"});
  EXPECT_EQ(cli({"calibrate", log, "--out", log}).exit_code, 2);
}

}  // namespace
}  // namespace fourway::test
