#include "sim/scenario/story_part.h"

#include <fmt/core.h>

#include "common/text/words.h"
#include "sim/openscenario/staging.h"
#include "sim/scenario/part_readers.h"

namespace fourway::sim {
namespace {

constexpr double kLeastDurationS = 600.0;
/// The smallest and the largest body that the stack is trusted with.
constexpr Limits kDrivenLengthsM{2.0, 20.0};
constexpr Limits kDrivenWidthsM{0.5, 3.5};
constexpr double kFastestDrivenMps = 70.0;

std::vector<std::string> texts_of(JsonObject& json, std::string_view key) {
  std::vector<std::string> texts;
  for (const JsonValue& item : json.items_or_none(key)) texts.push_back(item.text());
  return texts;
}

void write_texts(std::string_view key, const std::vector<std::string>& texts, JsonWriter& json) {
  if (texts.empty()) return;
  json.key(key).texts(texts);
}

std::vector<std::string> names_of(const openscenario::Story& story) {
  std::vector<std::string> names;
  for (const openscenario::Entity& entity : story.entities) names.push_back(entity.name);
  return names;
}

void choose_cast(const JsonValue& value, const StoryHeader& header, Scenario& scenario) {
  const std::vector<std::string> names = names_of(scenario.story->story);
  for (const std::string& name : header.without) {
    if (std::count(names.begin(), names.end(), name) == 0)
      value.fail(fmt::format("has no entity {}; {}", quote(name), suggest(name, names)));
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i != index_of(scenario.story->story.ego) &&
        std::count(header.without.begin(), header.without.end(), names[i]) == 0)
      scenario.entities.push_back(i);
  }
}

/// Why no driver can have the ego, if none can.
std::optional<std::string> obstacle_to_driving(const openscenario::StagedStory& story,
                                               const Mission& mission) {
  const CarBody& body = story.body;
  if (body.length_m < kDrivenLengthsM.low || body.length_m > kDrivenLengthsM.high ||
      body.width_m < kDrivenWidthsM.low || body.width_m > kDrivenWidthsM.high)
    return fmt::format("is {:.1f} by {:.1f} m, which is no car", body.length_m, body.width_m);
  for (const openscenario::Entity& entity : story.story.entities) {
    if (entity.tractor == story.story.ego) return "pulls a trailer, which our car cannot";
  }
  if (story.speed_mps > kFastestDrivenMps)
    return fmt::format("is faster than {} m/s", kFastestDrivenMps);
  if (mission.checkpoints.empty()) return "is near no lane";
  return std::nullopt;
}

}  // namespace

StoryHeader read_story_header(const JsonValue& value) {
  if (value.is_text()) return {value.text()};
  StoryHeader header;
  value.object([&](JsonObject& json) {
    header = {json.required("file").text(),
              texts_of(json, "catalogs"),
              json.text_or("ego", ""),
              texts_of(json, "without"),
              json.boolean_or("scripted", false),
              json.boolean_or("keeps_constraints", true),
              json.boolean_or("keeps_stop_trigger", true)};
  });
  return header;
}

double stage_story(const JsonValue& value, RoadMap& map, StagedScenario& staged) {
  const StoryHeader header = read_story_header(value);
  const openscenario::StagedStory& story = *staged.scenario.story;
  staged.scenario.is_scripted = header.is_scripted;
  staged.scenario.start = story.start;
  staged.scenario.goal_laps = 0;
  choose_cast(value, header, staged.scenario);
  Mission& mission = staged.mission;
  if (mission.checkpoints.empty()) mission = story.mission_on(map);
  if (const auto cause = obstacle_to_driving(story, mission); cause && !header.is_scripted)
    value.fail(fmt::format("the ego, {}, {}; choose another with --ego, or use --scripted",
                           quote(story.story.entities[story.story.ego].name), *cause));
  // Nobody drives there, but every run has a mission.
  if (mission.checkpoints.empty()) mission.checkpoints.emplace_back();
  if (story.speed_mps > kAtRestMps) {
    for (Lane& lane : map.lanes) lane.speed_limit_mps = kInfinity;
    for (const Node& node : map.nodes) mission.speed_limits_mps[node.id.area] = story.speed_mps;
  }
  return std::clamp(2.0 * story.latest_s, kLeastDurationS, kDurationLimitsS.high);
}

void write_story(const StoryHeader& header, const Scenario& scenario, JsonWriter& json) {
  std::vector<std::string> without;
  const std::vector<std::string> names = names_of(scenario.story->story);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i != index_of(scenario.story->story.ego) &&
        std::count(scenario.entities.begin(), scenario.entities.end(), i) == 0)
      without.push_back(names[i]);
  }
  json.key("openscenario").begin_object().key("file").text(header.file);
  write_texts("catalogs", header.catalogs, json);
  if (!header.ego.empty()) json.key("ego").text(header.ego);
  write_texts("without", without, json);
  if (header.is_scripted) json.key("scripted").boolean(true);
  if (!header.keeps_constraints) json.key("keeps_constraints").boolean(false);
  if (!header.keeps_stop_trigger) json.key("keeps_stop_trigger").boolean(false);
  json.end_object().key("parameters").begin_object();
  for (const auto& [name, value] : scenario.parameters) json.key(name).text(to_text(value));
  json.end_object();
}

}  // namespace fourway::sim
