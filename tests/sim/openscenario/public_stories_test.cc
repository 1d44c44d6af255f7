// Other people's scenarios, against where esmini puts everyone in them.

#include <gmock/gmock.h>

#include <filesystem>

#include "common/text/words.h"
#include "sim/openscenario/performance.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tools/inputs/story_inputs.h"

namespace fourway::test {
namespace {

using Record = std::map<std::string, std::string>;

std::vector<Record> read_table(const std::string& name, char separator) {
  const std::string text = read_file(shared_path("formats/expected/openscenario/" + name));
  const std::vector<std::string_view> lines = split(text, '\n');
  const std::vector<std::string_view> heads = split(lines.front(), separator);
  std::vector<Record> records;
  for (const std::string_view line : std::span(lines).subspan(1)) {
    const std::vector<std::string_view> fields = split(line, separator);
    if (fields.size() != heads.size()) continue;
    Record& record = records.emplace_back();
    for (std::size_t i = 0; i < heads.size(); ++i)
      record[std::string(trim(heads[i]))] = trim(fields[i]);
  }
  return records;
}

sim::openscenario::Story story_of(const Record& run) {
  tools::RunRequest request;
  request.scenario = shared_path("formats/openscenario/" +
                                 run.at(run.at("scenario").empty() ? "file" : "scenario"));
  request.data_folder = shared_path("formats/opendrive");
  request.settings = {"openscenario.keeps_constraints=false"};
  for (const std::string_view setting : split(run.at("parameters"), ';')) {
    if (!setting.empty()) request.settings.push_back("parameters." + std::string(trim(setting)));
  }
  Warnings warnings;
  return read_story_of(gather_inputs(request, tools::Library::find()), warnings);
}

std::vector<Record> samples_of(const Record& run) {
  return read_table(std::filesystem::path(run.at("file")).replace_extension(".traj.csv"), ',');
}

/// The worst of each entity.
std::map<std::string, double> misses_m(const Record& run) {
  const sim::openscenario::Story story = story_of(run);
  sim::openscenario::Performance performance(story, true);
  std::map<std::string, double> worst_m;
  Tick now = 0;
  for (const Record& sample : samples_of(run)) {
    for (; now < to_ticks(std::stod(sample.at("t"))); ++now) {
      performance.step();
      performance.finish_tick();
    }
    double miss_m = kInfinity;
    for (std::size_t i = 0; i < story.entities.size(); ++i) {
      const auto id = static_cast<sim::openscenario::EntityId>(i);
      if (story.entities[id].name == sample.at("entity") && performance.cast()[id].is_present)
        miss_m = distance(performance.cast()[id].spot.pose.position,
                          {std::stod(sample.at("x")), std::stod(sample.at("y"))});
    }
    worst_m[sample.at("entity")] = std::max(worst_m[sample.at("entity")], miss_m);
  }
  return worst_m;
}

std::vector<Record> runs_of(const std::string& suite) {
  std::vector<Record> runs = read_table("summary.tsv", '\t');
  std::erase_if(runs, [&](const Record& run) {
    return run.at("result") != "ran" || !run.at("file").starts_with(suite + "/");
  });
  return runs;
}

/// The two departures are in docs/openscenario.md.
double allowed_m(const std::string& file, const std::string& entity) {
  if (file.find("CBFA") != std::string::npos && entity.starts_with("Obstruction")) return 9.3;
  return file.find("CPTAfo") != std::string::npos && entity == "VRU" ? 0.7 : 0.5;
}

TEST(PublicStories, AlksAndNcapAgreeWithEsmini) {
  SKIP_WITHOUT_SHARED();
  for (const auto& [suite, count] : {std::pair{"alks", 30U}, {"ncap", 132U}}) {
    const std::vector<Record> runs = runs_of(suite);
    EXPECT_EQ(runs.size(), count);
    for (const Record& run : runs) {
      for (const auto& [entity, miss_m] : misses_m(run))
        EXPECT_LT(miss_m, allowed_m(run.at("file"), entity)) << run.at("file") << ", " << entity;
    }
  }
}

/// Where esmini has an entity, between its samples.
Vec2 esminis_place(const Record& run, const std::string& entity, double time_s) {
  Vec2 before;
  double before_s = 0.0;
  for (const Record& sample : samples_of(run)) {
    if (sample.at("entity") != entity) continue;
    const Vec2 at{std::stod(sample.at("x")), std::stod(sample.at("y"))};
    const double at_s = std::stod(sample.at("t"));
    if (at_s > time_s) return mix(before, at, (time_s - before_s) / (at_s - before_s));
    before = at;
    before_s = at_s;
  }
  return before;
}

TEST(PublicStories, WhereEsminiSynchronizesLateWeAreOnTime) {
  namespace osc = sim::openscenario;
  SKIP_WITHOUT_SHARED();
  int checked = 0;
  for (const Record& run : runs_of("ncap")) {
    if (run.at("file").find("CPTAfo") == std::string::npos) continue;
    const osc::Story story = story_of(run);
    for (const osc::Part& part : story.parts) {
      const auto* const action = std::get_if<osc::action::Synchronize>(&part.action);
      if (action == nullptr) continue;
      osc::Performance performance(story, true);
      const osc::Cast& cast = performance.cast();
      const osc::Spot masters_goal = cast.resolve(action->masters_goal);
      const Vec2 goal = cast.resolve(action->goal).pose.position;
      Tick now = 0;
      for (; now < to_ticks(60.0) && cast.to_go_m(action->master, masters_goal) > 0.0; ++now) {
        performance.step();
        performance.finish_tick();
      }
      EXPECT_LT(distance(cast[part.actors.front()].spot.pose.position, goal), 0.15);
      EXPECT_LT(distance(esminis_place(run, "Ego", to_seconds(now)), masters_goal.pose.position),
                0.2);
      EXPECT_GT(distance(esminis_place(run, "VRU", to_seconds(now)), goal), 0.5);
      ++checked;
    }
  }
  EXPECT_EQ(checked, 2);
}

TEST(PublicStories, FiftyOfEsminisOwnAgree) {
  SKIP_WITHOUT_SHARED();
  int agreed = 0;
  for (const Record& run : runs_of("esmini")) {
    const double most_m =
        std::max(0.5, 2.0 * parse_number(run.at("half_step_shift_m")).value_or(0.0));
    const std::string error = input_error_of([&] {
      const std::map<std::string, double> all = misses_m(run);
      agreed +=
          std::all_of(all.begin(), all.end(), [&](const auto& one) { return one.second < most_m; })
              ? 1
              : 0;
    });
    EXPECT_THAT(error, testing::AnyOf("no error", testing::HasSubstr("is not supported")));
  }
  EXPECT_GE(agreed, 50);
}

TEST(PublicStories, CarlasAreRead) {
  SKIP_WITHOUT_SHARED();
  const std::vector<Record> runs = runs_of("carla");
  EXPECT_EQ(runs.size(), 16U);
  for (const Record& run : runs)
    EXPECT_EQ(input_error_of([&] { story_of(run); }), "no error") << run.at("file");
}

}  // namespace
}  // namespace fourway::test
