// Everyday situations that no scenario of ours was written for: the shared cases, and variations of
// their place, size, speed and side.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "common/text/words.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

struct Case {
  std::string name;
  double within_s;
};

class SharedCase : public testing::TestWithParam<Case> {};

TEST_P(SharedCase, GoesAsItsDescriptionSays) {
  SKIP_WITHOUT_SHARED();
  for (const std::string vehicle : {"vehicross", "sedan"}) {
    tools::RunRequest request =
        request_for(shared_path("cases/driving/" + GetParam().name + ".json"));
    request.vehicle_profile = vehicle;
    const Drive run = drive(request);
    EXPECT_TRUE(run.report.verdict.passed) << run.scorecard();
    EXPECT_LT(run.report.verdict.ticks, to_ticks(GetParam().within_s)) << run.scorecard();
    // What stands on a stop line looks like a queue for a long time. And a junction counts as a
    // lane, so a car that has passed it there is back in lane too soon.
    for (const sim::Violation& violation : run.report.verdict.violations)
      EXPECT_TRUE(
          GetParam().name == "car_on_stop_line" &&
          (violation.rule == sim::Rule::kPullingIn || violation.rule == sim::Rule::kExcessDelay))
          << run.scorecard();
  }
}

INSTANTIATE_TEST_SUITE_P(Driving, SharedCase,
                         testing::Values(Case{"blind_junction", 50}, Case{"car_from_off_road", 45},
                                         Case{"car_on_stop_line", 100},
                                         Case{"checkpoint_after_obstacle", 60},
                                         Case{"left_hand_roadblock", 200}, Case{"low_block", 60},
                                         Case{"oncoming_over_line", 45},
                                         Case{"slalom_standoff", 120}, Case{"slow_cut_in", 60},
                                         Case{"start_across_lane", 60}, Case{"tall_vehicle", 65},
                                         Case{"under_a_bridge", 30}),
                         [](const auto& one) { return one.param.name; });

/// The proving ground seen in a mirror, so that traffic keeps left.
std::string mirrored_proving_ground() {
  std::string mirrored;
  const std::string text = read_file(source_path("assets/courses/proving_ground.rndf"));
  for (const std::string_view line : split(text, '\n')) {
    const std::vector<std::string_view> words = split_words(line);
    if (words.size() == 3 && words[2].starts_with("-97.")) {
      mirrored += fmt::format("{} {} {:.6f}\n", words[0], words[1],
                              -195.46 - std::stod(std::string(words[2])));
    } else if (words.size() == 2 && words[0].ends_with("_boundary")) {
      mirrored += fmt::format("{}_boundary {}\n", words[0].starts_with("left") ? "right" : "left",
                              words[1]);
    } else {
      mirrored += std::string(line) + "\n";
    }
  }
  return mirrored;
}

/// The keys of a scenario. `side` is 1 where traffic keeps right and -1 where it keeps left.
struct Variation {
  std::string name;
  std::string parameters;
  std::string start;
  std::string checkpoint;
  std::string rest;
};

const std::vector<Variation>& variations() {
  static const std::vector<Variation> all{
      {"ParkedVehicle", R"("long_m": [4, 13], "before_m": [28, 70], "out_m": [-0.8, 0.3])",
       R"({"at": "1.1.1"})", "1.1.5",
       R"("obstacles": [{"at": "1.1.5", "along_m": "${0 - before_m}", "left_m": "${side * out_m}", "kind": "parked_car", "length_m": "$long_m", "width_m": "${1.4 + long_m / 11}", "top_m": "${0.6 + long_m / 4.5}"}])"},
      {"LowBlock", R"("top_m": [0.15, 0.4])", R"({"at": "1.1.1"})", "1.1.5",
       R"("obstacles": [{"at": "1.1.3", "along_m": [-20, 20], "left_m": [-0.7, 0.7], "kind": "barrier", "length_m": 0.5, "width_m": 1.2, "top_m": "$top_m"}])"},
      {"CarFromOffRoad", R"("v": [2, 5], "from": {"one_of": [-1, 1]}, "early_s": [-1.5, 1.5])",
       R"({"at": "1.1.1"})", "1.1.6",
       R"("cars": [{"speed_mps": "$v", "through": [{"at": "1.1.4", "left_m": "${from * v * (330 / mph + 1.5 + mph / 9 + early_s)}"}, {"at": "1.1.4", "left_m": "${0 - from * 25}"}]}])"},
      {"OncomingOverTheLine", R"("out_m": [1.9, 2.8], "v": [3, 10])", R"({"at": "1.1.1"})", "1.1.5",
       R"("cars": [{"speed_mps": "$v", "through": [{"at": "1.1.6", "left_m": "${side * out_m}"}, {"at": "1.1.1", "along_m": -20, "left_m": "${side * out_m}"}]}])"},
      {"StartOffTheLane", R"("off_m": [3, 8], "turn_deg": [0, 110])",
       R"({"at": "1.1.2", "left_m": "${0 - side * off_m}", "turn_deg": "${side * turn_deg}"})",
       "1.1.4", R"("cars": [])"},
      {"BlindJunction", R"("off_m": [9, 16], "v": [4, 9])", R"({"at": "2.2.2"})", "1.2.6",
       R"("obstacles": [{"at": "2.2.3", "along_m": -2, "left_m": "${side * off_m}", "turn_deg": 90, "kind": "wall", "length_m": 12, "top_m": 3}], "cars": [{"at": "1.2.1", "route": ["1.2.10"], "speed_mps": "$v"}])"},
      {"Bridge", R"("base_m": [3, 6])", R"({"at": "1.1.1"})", "1.1.4",
       R"("obstacles": [{"at": "1.1.3", "kind": "wall", "length_m": "${15 - 2 * base_m}", "width_m": 14, "base_m": "$base_m", "top_m": "${base_m + 1}"}])"}};
  return all;
}

std::string scenario_of(const Variation& variation, const std::string& rndf, int side) {
  return fmt::format(
      R"({{"format_version": 1, "rndf": "{}", "parameters": {{"side": {{"one_of": [{}]}}, "mph": [15, 30], {}}}, "start": {},
           "mission": {{"checkpoints": ["{}"], "speed_limit_mph": "$mph"}}, "duration_s": 120, {}}})",
      rndf, side, variation.parameters, variation.start, variation.checkpoint, variation.rest);
}

class Varied : public testing::TestWithParam<Variation> {};

TEST_P(Varied, IsCleanOnEitherSideOfTheRoadInEitherCar) {
  const TempFolder folder;
  write_file(folder.path("mirrored.rndf"), mirrored_proving_ground());
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    const bool keeps_left = seed % 2 == 0;
    write_file(folder.path("varied.json"),
               scenario_of(GetParam(), keeps_left ? "mirrored.rndf" : "proving_ground.rndf",
                           keeps_left ? -1 : 1));
    tools::RunRequest request = request_for(folder.path("varied.json"), seed);
    request.vehicle_profile = seed % 4 < 2 ? "vehicross" : "sedan";
    const Drive run = drive(request);
    EXPECT_TRUE(run.is_clean()) << run.scorecard();
  }
}

INSTANTIATE_TEST_SUITE_P(Driving, Varied, testing::ValuesIn(variations()),
                         [](const auto& one) { return one.param.name; });

}  // namespace
}  // namespace fourway::test
