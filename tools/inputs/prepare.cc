#include "tools/inputs/prepare.h"
#include "common/maps/map_file.h"
#include "common/maps/rndf/mission_builder.h"
#include "common/text/words.h"
#include "sim/openscenario/staging.h"
#include "sim/world/wrong_map.h"
#include "tools/inputs/key_homes.h"
#include "tools/inputs/story_inputs.h"

namespace fourway::tools {

namespace {

constexpr std::size_t kMostHomesNamed = 4;

Setup read_all(const RunInputs& inputs, Warnings& warnings) {
  hal::VehicleProfile vehicle = hal::read_vehicle_profile(JsonDocument(inputs.vehicle).root());
  const autonomy::DriverProfile driver =
      autonomy::read_driver_profile(JsonDocument(inputs.driver).root());
  const JsonDocument scenario(inputs.scenario);
  MapSummary summary;
  auto map = std::make_shared<const RoadMap>(
      read_map(inputs.map, sim::read_scenario_header(scenario.root()).drive_on, warnings, summary));
  std::optional<Mission> mission;
  if (inputs.mdf) mission = resolve_mission(read_mdf(*inputs.mdf, warnings), *map, warnings);
  sim::MapAndMission course{map.get(), mission ? &*mission : nullptr};
  if (inputs.story) {
    course.story = std::make_shared<const sim::openscenario::StagedStory>(
        read_story_of(inputs, warnings), map->file_origin);
    vehicle = course.story->fitted(vehicle);
  }
  sim::StagedScenario staged =
      sim::read_scenario(scenario.root(), course, vehicle.body, inputs.seed);
  if (staged.scenario.is_scripted && inputs.answers)
    throw InputError("--scripted leaves nothing for another driver to drive");
  if (staged.lit_map) map = staged.lit_map;
  const double error_m = staged.scenario.conditions.map_error_m;
  const auto given_map =
      error_m > 0.0 ? std::make_shared<const RoadMap>(sim::wrong_map(*map, error_m, inputs.seed))
                    : map;
  auto briefing =
      std::make_shared<const autonomy::Briefing>(given_map, staged.mission, vehicle, driver);
  std::vector<std::shared_ptr<const autonomy::Briefing>> rivals;
  rivals.reserve(staged.scenario.robots.size());
  for (const sim::RobotPlan& robot : staged.scenario.robots)
    rivals.push_back(
        std::make_shared<const autonomy::Briefing>(given_map, robot.mission, vehicle, driver));
  return {std::make_shared<const sim::Stage>(map, std::move(staged), vehicle, inputs.seed),
          std::move(briefing), inputs.answers, std::move(rivals), inputs.cut_in};
}

}  // namespace

Setup prepare(const RunInputs& inputs, Warnings& warnings) {
  warnings.insert(warnings.end(), inputs.warnings.begin(), inputs.warnings.end());
  try {
    return read_all(inputs, warnings);
  } catch (const UnknownKey& error) {
    std::vector<std::string> homes = homes_of_key(error.key(), Library::find());
    if (homes.empty()) throw;
    homes.resize(std::min(homes.size(), kMostHomesNamed));
    throw InputError(error.complaint() + " at this level; it belongs at " + join(homes, " or "));
  }
}

Setup prepare_quietly(const RunInputs& inputs) {
  Warnings already_given;
  return prepare(inputs, already_given);
}

}  // namespace fourway::tools
