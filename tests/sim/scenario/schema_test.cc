#include <gmock/gmock.h>
#include <nlohmann/json.hpp>
#include "sim/scenario/vocabulary.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"

namespace fourway::test {
namespace {

using nlohmann::json;
using Names = std::set<std::string>;

std::string schema_path() { return source_path("assets/scenario.schema.json"); }
json schema() { return json::parse(read_file(schema_path())); }

/// Between them, every key that there is.
constexpr std::string_view kEverything = R"({
  "$schema": "", "format_version": 1, "description": "", "map": "proving_ground.rndf", "seed": 2, "drive_on": "right",
  "driver": {"extends": "art2007"}, "vehicle": {}, "duration_s": 5, "goal_laps": 0, "traffic": 0,
  "conditions": {"extends": "ideal", "grade_percent": 1, "mount_error_deg": 1, "vehicle_error": 0, "range_error": 0,
    "laser_error_m": 0, "gps_sigma_error": 1, "kerbs": false, "clutter": false, "suspension": true, "lidar_artefacts": true,
    "map_error_m": 1, "camera": false, "stereo": false},
  "parameters": {"a": 1}, "people": 1, "crosswalks": [{"at": "1.1.2", "along_m": 1}],
  "lights": [{"at": "1.1.7", "name": "l", "amber_s": 3, "all_red_s": 1, "start_s": 1, "off": false,
    "phases": [{"green": ["1.1.7"], "arrow": ["1.1.7"], "for_s": 5}, {"green": ["1.2.2"]}, {"green": ["2.2.3"]}, {"walk": true}]}],
  "mix": {"car": 1, "van": 1, "bus": 1, "truck": 1, "motorcycle": 1, "bicycle": 1},
  "actors": [{"at": "3.1.2", "type": "van", "style": "steady", "left_m": 0, "length_m": 5, "width_m": 2, "height_m": 2,
    "start_mps": 1, "careless": true, "replaced": true, "name": "y"}, {"at": "3.1.4", "turn_deg": 90, "appears_s": 1}],
  "compare_with": [{"name": "", "note": "", "laps": 1, "time_s": 1}],
  "mission": {"checkpoints": ["1.1.6"], "speed_limit_mph": 9, "speed_limits": [{"mph": 5, "areas": [1]}]},
  "start": {"at": "1.1.1", "along_m": 5, "left_m": 0, "turn_deg": 0, "speed_mps": 1},
  "robots": [{"at": "1.1.2", "along_m": 0, "left_m": 0, "turn_deg": 0, "checkpoints": ["1.1.6"], "name": "r"}],
  "obstacles": [{"kind": "parked_car", "type": "van", "at": "1.1.4", "along_m": 0, "left_m": 0, "turn_deg": 0, "name": "x",
    "hidden": true, "length_m": 1, "width_m": 1, "base_m": 0, "top_m": 1, "count": 1, "step_along_m": 1, "step_left_m": 1},
    {"kind": "cone", "at": "1.1.5", "appears_s": 1}],
  "cars": [{"at": "1.1.3", "along_m": 0, "name": "x", "hidden": true, "route": ["1.1.6"], "then": "leave",
    "ahead_m": 1, "speed_mps": 2, "order": "stall", "character": 1, "count": 1},
    {"through": [{"at": "4.1.1", "along_m": 0, "left_m": 0, "turn_deg": 0}, {"at": "4.3.1"}]}],
  "events": [{"when": {"near": "1.1.3", "along_m": 0, "within_m": 1, "visit": 1}, "delay_s": 1, "do": [{"action": "go", "name": "x"}]},
    {"when": {"stopped_at": "1.1.3", "left_m": 0, "turn_deg": 0, "who": "r", "delay_s": 1}, "do": [], "name": "e", "times": 2},
    {"when": {"all": [{"distance_m": 1, "to": "y"}, {"time_gap_s": 1, "to": "y"}, {"time_to_collision_s": 1, "to": "y"},
      {"any": [{"slower_than_mps": 1}, {"started": "e"}, {"not": {"ended": "e"}}]}]},
     "do": [{"action": "speed", "name": "y", "speed_mps": 1, "rate_mps2": 1},
      {"action": "change_lane", "name": "y", "side": "left", "over_s": 1, "signal": true},
      {"action": "lane_offset", "name": "y", "left_m": 1},
      {"action": "follow_path", "name": "y", "through": [{"at": "3.1.6"}], "then": "roam"},
      {"action": "reverse", "name": "y", "distance_m": 1},
      {"action": "arrive", "name": "y", "place": {"at": "3.1.6"}, "their_place": {"at": "1.1.6"}, "with": "r", "hold_s": 1}]}],
  "faults": [{"kind": "weak_brake", "share": 0.1, "when": {"time_s": 1}, "delay_s": 1, "for_s": 1},
    {"kind": "latency", "device": "velodyne", "latency_s": 1}, {"kind": "gps_bias", "drift_mps": 1, "offset_m": 1},
    {"kind": "camera_misaimed", "yaw_deg": 1}]
})";

std::string error_in(const json& scenario) {
  const TempFolder folder;
  write_file(folder.path("s.json"), scenario.dump());
  return input_error_of([&] { set_up(request_for(folder.path("s.json"))); });
}

/// Walks the example beside the schema, trying the reader on each thing that the schema claims.
class Walk {
 public:
  void visit(json rule, const json::json_pointer& at) {
    if (rule.contains("$ref"))
      rule = schema_[json::json_pointer(rule["$ref"].get<std::string>().substr(1))];
    const json& value = example_[at];
    if (value.is_number() && rule.contains("maximum")) try_limits(rule, at);
    for (std::size_t i = 0; value.is_array() && i < value.size(); ++i) visit(rule["items"], at / i);
    if (!value.is_object() || !rule.contains("properties")) return;
    for (const auto& [key, inner] : rule["properties"].items()) {
      (value.contains(key) ? used : unused).insert(rule.dump() + key);
      if (value.contains(key)) visit(inner, at / key);
    }
    for (const std::string key : rule.value("required", json::array())) {
      json without = example_;
      without[at].erase(key);
      EXPECT_THAT(error_in(without), testing::HasSubstr("'" + key + "' is missing")) << at;
    }
  }

  Names used;
  Names unused;

 private:
  void try_limits(const json& rule, const json::json_pointer& at) const {
    json beyond = example_;
    beyond[at] = rule["maximum"].get<double>() + 1.0;
    const std::string error = error_in(beyond);
    const std::size_t from = error.find("it must be from ");
    ASSERT_NE(from, std::string::npos) << at << ": " << error;
    EXPECT_EQ(std::stod(error.substr(from + 16)), rule["minimum"].get<double>()) << at;
    EXPECT_EQ(std::stod(error.substr(error.rfind(' '))), rule["maximum"].get<double>()) << at;
  }

  json schema_ = schema();
  json example_ = json::parse(kEverything);
};

TEST(Schema, TheReaderTakesEveryKeyWithTheSameLimits) {
  ASSERT_EQ(error_in(json::parse(kEverything)), "no error");
  Walk walk;
  walk.visit(schema(), json::json_pointer());
  // Other tests have these, which exclude `mission`, `map`, `start` and `phases`.
  for (const char* key : {"mdf", "rndf", "openscenario"}) walk.used.insert(schema().dump() + key);
  for (const char* key : {"green_s", "arrow_s", "walk_s"})
    walk.used.insert(schema()["definitions"]["lights"].dump() + key);
  EXPECT_TRUE(
      std::includes(walk.used.begin(), walk.used.end(), walk.unused.begin(), walk.unused.end()));
}

TEST(Schema, HasEveryKeyThatTheReadersAskFor) {
  const std::string text = schema().dump();
  int keys = 0;
  for (const std::string& file : files_under(source_path("sim/scenario"), ".cc")) {
    const std::string code = read_file(file);
    for (const std::string call :
         {"required(\"", "optional(\"", "_or(\"", "_or(json, \"", "_or_none(\"", "number(\""}) {
      for (std::size_t at = code.find(call); at != std::string::npos;
           at = code.find(call, at + 1), ++keys) {
        const std::size_t first = at + call.size();
        const std::string key = code.substr(first, code.find('"', first) - first);
        EXPECT_NE(text.find('"' + key + "\":{"), std::string::npos) << file << ": " << key;
      }
    }
  }
  EXPECT_GT(keys, 50);
}

TEST(Schema, HasTheReadersWords) {
  const json definitions = schema()["definitions"];
  const auto compare = [&](const char* object, const char* key, const auto& words) {
    Names names;
    for (const auto& word : words) names.emplace(word.first);
    EXPECT_EQ(definitions[object]["properties"][key]["anyOf"][0]["enum"].get<Names>(), names)
        << key;
  };
  compare("obstacle", "kind", sim::kObstacleWords);
  compare("car", "type", sim::kTypeWords);
  compare("car", "style", sim::kStyleWords);
  compare("car", "then", sim::kRouteEndWords);
  compare("car", "order", sim::kOrderWords);
  compare("action", "action", sim::kActionWords);
  compare("fault", "kind", sim::kFaultWords);
  compare("fault", "device", sim::kDeviceWords);
}

TEST(Schema, AValidatorPassesTheShippedScenariosAndCatchesAMistake) {
  const auto validate = [](const std::vector<std::string>& files) {
    std::vector<std::string> words{"/usr/bin/python3", "-m", "jsonschema", schema_path()};
    for (const std::string& file : files) words.insert(words.end(), {"-i", file});
    return run_process(words);
  };
  for (const char* folder : {"scenarios", "tests/end_to_end/shrunk"}) {
    const CliResult result = validate(files_under(source_path(folder), ".json"));
    EXPECT_EQ(result.exit_code, 0) << result.err;
  }
  const TempFolder folder;
  write_file(folder.path("s.json"),
             R"({"format_version": 1, "rndf": "", "cars": [{"at": "1.1.1", "sped": 1}]})");
  EXPECT_THAT(validate({folder.path("s.json")}).err, testing::HasSubstr("'sped' was unexpected"));
}

}  // namespace

}  // namespace fourway::test
