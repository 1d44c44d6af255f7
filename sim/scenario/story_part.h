#pragma once

#include "common/text/json_writer.h"
#include "sim/scenario/scenario.h"

/// The `openscenario` key of a scenario.
namespace fourway::sim {

StoryHeader read_story_header(const JsonValue& value);

/// Takes the start, the cast and, if there is none yet, the mission from `scenario.story`. Its
/// speed replaces the limits of `map`. Returns the time limit that suits it.
double stage_story(const JsonValue& value, RoadMap& map, StagedScenario& staged);

/// Writes the keys `openscenario` and `parameters`.
void write_story(const StoryHeader& header, const Scenario& scenario, JsonWriter& json);

}  // namespace fourway::sim
