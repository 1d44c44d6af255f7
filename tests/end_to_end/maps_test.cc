// What works on a course works on OpenDRIVE and OpenStreetMap.

#include <gmock/gmock.h>

#include <filesystem>

#include "tests/support/cli.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using testing::HasSubstr;

std::string sample(const std::string& name) { return source_path("tests/maps/" + name); }

TEST(MarketTown, IsDrivenCleanWhileTrafficLeavesAndEnters) {
  std::set<sim::BodyId> seen;
  std::size_t fewest = 30;
  const Drive run = drive(request_for("market_town"), [&](const tools::Session& session) {
    const std::vector<sim::Human>& humans = session.world().traffic().humans();
    for (const sim::Human& human : humans) {
      if (!seen.insert(human.id).second || !human.plan->is_newcomer) continue;
      for (const sim::Body& other : session.world().bodies()) {
        const Vec2 place = human.pose.to_local(other.centre());
        EXPECT_TRUE(other.id == human.id || std::abs(place.y) > 1.0 || std::abs(place.x) > 15.0);
      }
    }
    fewest = std::min(fewest, humans.size());
  });
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
  EXPECT_TRUE(run.reasons.contains(autonomy::Reason::kLight));
  EXPECT_GE(seen.size(), 40U);
  EXPECT_GE(fewest, 20U);
}

TEST(Maps, AMissionByLatitudeAndLongitudeIsDrivenInTheField) {
  const CliResult run =
      cli({"run", "--map", sample("village.osm"), "--start", "48,10.9985,90", "--to",
           "48.00099,11.001,90", "--conditions", "field", "--traffic", "3", "--set", "people=5"});
  EXPECT_EQ(run.exit_code, 0) << run.out << run.err;
}

TEST(Maps, InNarrowLanesOncomingCarsAreNoReasonToLeaveTheMiddle) {
  const TempFolder folder;
  std::string map = read_file(sample("village.osm"));
  const std::string limit = R"(<tag k="maxspeed" v="50"/>)";
  map.replace(map.find(limit), 0, R"(<tag k="width" v="6"/>)");
  write_file(folder.path("narrow.osm"), map);
  tools::RunRequest request;
  request.map = folder.path("narrow.osm");
  request.start = "101:-1:20";
  request.destinations = {"101:-1:120"};
  request.settings = {R"(cars=[{"at": "101:1:130", "route": ["101:1:20"], "width_m": 2}])"};
  double farthest_m = 0.0;
  const Drive run = drive(request, [&](const tools::Session& session) {
    farthest_m = std::max(farthest_m, std::abs(session.stack().commander().route().left_m));
  });
  EXPECT_TRUE(run.is_clean()) << run.scorecard();
  EXPECT_LT(run.report.verdict.metrics.least_gap_m, 1.3);
  EXPECT_LT(farthest_m, 0.15);
}

TEST(Maps, APlaceMayStartWithAMinusSign) {
  EXPECT_THAT(cli({"check", "--map", sample("village.osm"), "--to", "-31.95,115.86"}).err,
              HasSubstr("no lane within 50 m of '-31.95,115.86'"));
}

TEST(Maps, APictureOfOpenStreetMapHasItsCredit) {
  const TempFolder folder;
  cli({"check", "--map", sample("village.osm"), "--svg", folder.path("map.svg")});
  EXPECT_THAT(read_file(folder.path("map.svg")), HasSubstr("OpenStreetMap contributors"));
}

class EachFormat : public testing::TestWithParam<std::vector<std::string>> {
 protected:
  /// On a copy of the map, which is gone afterwards.
  CliResult on_the_map(const std::string& command, const std::vector<std::string>& options) {
    const std::string map = folder.path(GetParam()[0]);
    std::filesystem::copy_file(sample(GetParam()[0]), map);
    std::vector<std::string> words{command,       "--map", map,          "--start",
                                   GetParam()[1], "--to",  GetParam()[2]};
    words.insert(words.end(), options.begin(), options.end());
    CliResult result = cli(words);
    std::filesystem::remove(map);
    return result;
  }

  TempFolder folder;
};

TEST_P(EachFormat, ALogReplaysAndShrinksWithoutTheMapsFile) {
  const std::string log = folder.path("run.mcap");
  on_the_map("run", {"--record", log, "--traffic", "2", "--set",
                     R"(events=[{"when": {"time_s": 8}, "do": [{"action": "disable"}]}])"});
  EXPECT_THAT(cli({"replay", log}).out, HasSubstr("IDENTICAL"));
  const CliResult shrunk = cli({"shrink", log, "--out", folder.path("small.json")});
  ASSERT_EQ(shrunk.exit_code, 0) << shrunk.err;
  cli({"run", folder.path("small.json"), "--report", folder.path("report.json")});
  EXPECT_THAT(read_file(folder.path("report.json")), HasSubstr(R"("outcome": "disabled")"));
}

TEST_P(EachFormat, ABatchRunsOurDriverAndAnOutsideOne) {
  const CliResult batch =
      on_the_map("batch", {"--seeds", "1..2", "--out", folder.path("out"), "--driver", "default",
                           "--driver-cmd", "python3 " + source_path("examples/my_driver.py")});
  EXPECT_EQ(batch.exit_code, 0) << batch.out << batch.err;
}

INSTANTIATE_TEST_SUITE_P(
    Maps, EachFormat,
    testing::Values(std::vector<std::string>{"fork.xodr", "main:-2:5", "south:-1:30"},
                    std::vector<std::string>{"village.osm.pbf", "100:-2:20", "101:-1:100"}));

}  // namespace
}  // namespace fourway::test
