#include "tools/search/ranges.h"

#include <gmock/gmock.h>

#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tools/inputs/prepare.h"

namespace fourway::test {
namespace {

using testing::ElementsAre;

TEST(Ranges, AreWhatTheSeedWouldChooseAndNothingElse) {
  tools::Ranges ranges;
  ranges.add_scenario(JsonDocument({"a", R"({
    "parameters": {"n": {"whole": [8, 11]}, "who": {"one_of": ["bus", {"a": 1}]}, "v": 3,
                   "pair": {"gap_m": [5, 9]}},
    "mission": {"checkpoints": ["$a", "$b"], "speed_limits": [{"mph": 5, "areas": [4, 7]}]},
    "traffic": [0, 3],
    "obstacles": [{"at": "1.1.1", "count": 4, "left_m": [0, 1]}, {"at": ["1.1.1", "1.1.2"]}],
    "events": [{"delay_s": ["$v", "${v * 2}"], "when": {"time_s": [4, 4]}}]})"})
                          .root());
  EXPECT_THAT(ranges.settings_at(tools::Point(ranges.dimensions().size(), 0.75)),
              ElementsAre("parameters.n=11", R"(parameters.who={"a":1})", "parameters.pair.gap_m=8",
                          "traffic=3", R"(obstacles[1].at="1.1.2")",
                          "events[0].delay_s=${((v) + 0.75 * ((v * 2) - (v)))}"));
}

TEST(Ranges, OfEveryHazardCanBeFixed) {
  for (const std::string& path : files_under(source_path("scenarios/hazards"), ".json")) {
    const tools::RunInputs inputs = gather_inputs(request_for(path), tools::Library::find());
    tools::Ranges ranges;
    ranges.add_scenario(JsonDocument(inputs.scenario).root());
    EXPECT_FALSE(ranges.dimensions().empty()) << path;
    const tools::Point middle(ranges.dimensions().size(), 0.5);
    Warnings warnings;
    EXPECT_EQ(input_error_of(
                  [&] { prepare(with_settings(inputs, ranges.settings_at(middle)), warnings); }),
              "no error");
  }
}

}  // namespace
}  // namespace fourway::test
