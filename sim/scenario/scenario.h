#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/math/car_body.h"
#include "common/math/rng.h"
#include "common/road/route_search.h"
#include "common/text/json_reader.h"
#include "sim/body/body.h"
#include "sim/scenario/actor_plan.h"
#include "sim/scenario/conditions.h"
#include "sim/scenario/fault.h"
#include "sim/scenario/light_plan.h"
#include "sim/scenario/parameters.h"
#include "sim/scenario/storyboard.h"

namespace fourway::sim {

namespace openscenario {
struct StagedStory;
}

inline constexpr int kScenarioFormatVersion = 1;

struct ObstaclePlan {
  std::optional<NameId> name;
  /// Absent from the world until an event makes it appear.
  bool is_hidden = false;
  Body body;
  /// Above 0 for a latecomer: see `CarPlan`.
  Tick appears_at = 0;
};

/// An obstacle of the size that its kind has unless a scenario says otherwise.
Body usual_obstacle(BodyKind kind, const Pose& centre, ActorType type = ActorType::kCar);

/// Another car like ours, with a stack and a mission of its own.
struct RobotPlan {
  Pose start;
  Mission mission;
  std::optional<NameId> name{};
};

/// A scenario file, with everything that the seed decides already drawn.
struct Scenario {
  Tick duration = 0;
  /// With this, running out of time is a pass once so many laps are done.
  std::optional<int> goal_laps;
  /// Of our car's rear axle.
  Pose start;
  double start_mps = 0.0;
  std::vector<ObstaclePlan> obstacles;
  std::vector<CarPlan> cars;
  std::vector<RobotPlan> robots;
  int roaming_cars = 0;
  /// The relative weight of each type among them, in the order of `ActorType`.
  std::array<double, static_cast<std::size_t>(ActorType::kAdult)> mix{1.0};
  /// The number of people on the sidewalks.
  int people = 0;
  /// A place on a lane for each crosswalk that the scenario adds.
  std::vector<LanePosition> crosswalks;
  std::vector<LightPlan> lights;
  std::vector<Fault> faults;
  /// These include the start and the end of each fault.
  std::vector<Event> events;
  /// In the order of `NameId`.
  std::vector<std::string> names;
  /// As the seed chose them.
  std::map<std::string, Parameters::Value> parameters;
  Conditions conditions{};
  /// Null unless it plays an OpenSCENARIO file.
  std::shared_ptr<const openscenario::StagedStory> story{};
  /// Indices into the story's entities: those that have bodies, other than the ego.
  std::vector<std::size_t> entities{};
  /// The story keeps the ego, and no stack runs.
  bool is_scripted = false;
};

/// How somebody else did, for a batch's report to show beside its own results.
struct PastResult {
  std::string name;
  std::string note;
  std::optional<int> laps;
  std::optional<double> time_s;
};

/// Which OpenSCENARIO file a scenario plays, and how.
struct StoryHeader {
  std::string file;
  /// Files, in place of the folders that it names.
  std::vector<std::string> catalogs{};
  std::string ego{};
  /// Entities that play their parts without a body.
  std::vector<std::string> without{};
  bool is_scripted = false;
  bool keeps_constraints = true;
  bool keeps_stop_trigger = true;
};

/// The part of a scenario that has to be known before its map is read.
struct ScenarioHeader {
  std::string description;
  std::string map;
  std::optional<std::string> mdf;
  std::vector<PastResult> compare_with{};
  /// The key that names the map: "map", or its older name, "rndf".
  std::string map_key = "rndf";
  std::optional<Side> drive_on{};
  /// With one, `map` may be empty.
  std::optional<StoryHeader> story{};
};

ScenarioHeader read_scenario_header(const JsonValue& root);

/// What the places in a scenario refer to.
struct MapAndMission {
  const RoadMap* map = nullptr;
  /// From an MDF. Without one, the scenario's own `mission` is driven, or else a tour.
  const Mission* mission = nullptr;
  /// Needed if the scenario names one.
  std::shared_ptr<const openscenario::StagedStory> story{};
};

struct StagedScenario {
  Scenario scenario;
  Mission mission;
  /// The map with its lights put up, and with a story's speed limit. Null if it has neither.
  std::shared_ptr<const RoadMap> lit_map{};
};

/// Throws InputError with the file and key for anything that is wrong.
StagedScenario read_scenario(const JsonValue& root, MapAndMission course, const CarBody& our_body,
                             std::uint64_t seed);

/// The scenario with more `obstacles`, `actors`, `events` and `faults` after its own. They must
/// leave nothing to the seed. Throws InputError.
Scenario with_additions(Scenario scenario, const JsonValue& additions, const RoadMap& map);

}  // namespace fourway::sim
