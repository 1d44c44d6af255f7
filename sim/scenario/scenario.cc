#include "sim/scenario/scenario.h"

#include <fmt/core.h>

#include "common/maps/rndf/mdf.h"
#include "sim/scenario/actor_traits.h"
#include "sim/scenario/part_readers.h"
#include "sim/scenario/start.h"
#include "sim/scenario/story_part.h"
#include "sim/scenario/vocabulary.h"

namespace fourway::sim {
namespace {

constexpr Limits kLapLimits{0.0, 10000.0};
constexpr Limits kRoamingLimits{0.0, 10000.0};
constexpr Limits kAreaLimits{0.0, 1e9};
constexpr Limits kSpeedLimitsMph{1.0, kHighestSpeedLimitMph};
constexpr double kDefaultSpeedLimitMph = 15.0;
constexpr std::size_t kMostBodies = 20000;
constexpr std::size_t kMostRobots = 100;
/// Without `duration_s`, a run gets this multiple of the route's time at the limits, and some more.
constexpr double kDurationRatio = 4.0;
constexpr double kDurationSlackS = 600.0;
constexpr Limits kWeightLimits{0.0, 1e6};
/// The seed has yet to choose an actor's size when its place is checked, so the check uses this
/// fraction of the smallest size of its type.
constexpr double kCheckedSizeFraction = 0.9;

ScenarioHeader read_header(JsonObject& json) {
  json.require_format_version(kScenarioFormatVersion);
  ScenarioHeader header;
  header.description = json.text_or("description", "");
  const bool has_older_key = json.optional("rndf").has_value();
  if (const std::optional<JsonValue> map = json.optional("map"); map && has_older_key)
    map->fail("and rndf both name the map; keep one");
  header.map_key = has_older_key ? "rndf" : "map";
  if (const std::optional<JsonValue> story = json.optional("openscenario"))
    header.story = read_story_header(*story);
  header.map =
      header.story ? json.text_or(header.map_key, "") : json.required(header.map_key).text();
  if (const std::optional<JsonValue> side = json.optional("drive_on"))
    header.drive_on = side->choice_among(kSideWords);
  if (const std::optional<JsonValue> mdf = json.optional("mdf")) header.mdf = mdf->text();
  for (const JsonValue& item : json.items_or_none("compare_with")) {
    item.object([&](JsonObject& entry) {
      PastResult past{entry.required("name").text(), entry.text_or("note", ""), {}, {}};
      if (const auto laps = entry.optional("laps")) past.laps = laps->integer(kLapLimits);
      if (const auto time = entry.optional("time_s")) past.time_s = time->number(kDurationLimitsS);
      header.compare_with.push_back(past);
    });
  }
  return header;
}

/// Remembers what stands where at the start, to catch things that are put on top of each other.
class Floor {
 public:
  void put(const Box& footprint, bool is_car, const JsonValue& entry, std::string name) {
    for (const Thing& thing : things_) {
      if ((is_car || thing.is_car) && axis_gap_m(footprint, thing.footprint) < 0.0) {
        entry.fail("stands on top of " + thing.name);
      }
    }
    things_.push_back({footprint, is_car, std::move(name)});
  }

 private:
  struct Thing {
    Box footprint;
    bool is_car;
    std::string name;
  };
  std::vector<Thing> things_;
};

void check_room_for_one_more(const Scenario& scenario, const JsonValue& entry) {
  if (scenario.obstacles.size() + scenario.cars.size() >= kMostBodies)
    entry.fail(fmt::format("is over the limit of {} cars and obstacles", kMostBodies));
}

/// What is above `roof_m` is in nobody's way.
void read_obstacles(JsonObject& json, PlaceReader& reader, double roof_m, Floor& floor,
                    Scenario& scenario) {
  int index = 0;
  for (const JsonValue& entry : json.items_or_none("obstacles")) {
    for (const ObstaclePlan& plan : read_obstacles(entry, reader)) {
      check_room_for_one_more(scenario, entry);
      if (!plan.is_hidden && plan.appears_at == 0 && !plan.body.is_above(roof_m)) {
        floor.put(plan.body.footprint, plan.body.kind == BodyKind::kParkedCar, entry,
                  fmt::format("obstacles[{}]", index));
      }
      scenario.obstacles.push_back(plan);
    }
    ++index;
  }
}

void read_actors(JsonObject& json, std::string_view key, PlaceReader& reader, Floor& floor,
                 Scenario& scenario) {
  int index = 0;
  for (const JsonValue& entry : json.items_or_none(key)) {
    for (const CarPlan& plan : read_cars(entry, reader)) {
      check_room_for_one_more(scenario, entry);
      // Where a spread car falls is up to the seed, so it waits for room instead of being an error.
      if (!plan.is_hidden && plan.appears_at == 0 && plan.then != RouteEnd::kLoop) {
        const ActorTraits& traits = traits_of(plan.type);
        const CarBody least =
            body_of(plan.type, plan.length_m.value_or(kCheckedSizeFraction * traits.length_m.low),
                    plan.width_m.value_or(kCheckedSizeFraction * traits.width_m.low), 0.0);
        floor.put(least.footprint(plan.front_axle(reader.map()).advanced(-least.wheelbase_m)), true,
                  entry, fmt::format("{}[{}]", key, index));
      }
      scenario.cars.push_back(plan);
    }
    ++index;
  }
}

void read_mix(const JsonValue& value, Scenario& scenario) {
  value.object([&](JsonObject& json) {
    for (std::size_t type = 0; type < scenario.mix.size(); ++type)
      scenario.mix[type] = json.number_or(kTypeWords[type].first, kWeightLimits, 0.0);
  });
  if (*std::max_element(scenario.mix.begin(), scenario.mix.end()) == 0.0)
    value.fail("needs a share above 0 for at least one type");
}

void read_crowd(JsonObject& json, PlaceReader& reader, Scenario& scenario) {
  scenario.roaming_cars = reader.count_or(json, "traffic", kRoamingLimits, 0);
  if (const std::optional<JsonValue> mix = json.optional("mix")) read_mix(*mix, scenario);
  if (json.optional("people")) scenario.people = reader.count_or(json, "people", kRoamingLimits, 0);
  for (const JsonValue& entry : json.items_or_none("crosswalks")) {
    entry.object([&](JsonObject& crosswalk) {
      const Place place = reader.chosen_place(crosswalk.required("at"));
      const Node& node = reader.map().nodes[place.node];
      const double along_m =
          node.on_lane.along_m + place.along_m +
          reader.number_or(crosswalk, "along_m", PlaceReader::kOffsetLimitsM, 0.0);
      if (node.kind != NodeKind::kLane || along_m < 0.0 ||
          along_m > reader.map().lanes[node.on_lane.lane].centre.length_m())
        entry.fail("must be on a lane");
      scenario.crosswalks.push_back({node.on_lane.lane, along_m});
    });
  }
}

void read_storyboard(JsonObject& json, PlaceReader& reader, Scenario& scenario) {
  const std::vector<JsonValue> events = json.items_or_none("events");
  for (const JsonValue& entry : events) {
    if (const std::optional<JsonValue> name = entry.peek_object().optional("name"))
      reader.declare_event(*name);
  }
  for (const JsonValue& entry : events)
    scenario.events.push_back(read_event(entry, reader, scenario));
  for (const JsonValue& entry : json.items_or_none("faults")) read_fault(entry, reader, scenario);
}

void read_bodies(JsonObject& json, PlaceReader& reader, const CarBody& our_body,
                 Scenario& scenario) {
  Floor floor;
  floor.put(our_body.footprint(scenario.start), true, json.self(), "our car");
  for (std::size_t i = 0; i < scenario.robots.size(); ++i)
    floor.put(our_body.footprint(scenario.robots[i].start), true,
              json.required("robots").items()[i], fmt::format("robots[{}]", i));
  read_obstacles(json, reader, our_body.height_m, floor, scenario);
  read_actors(json, "cars", reader, floor, scenario);
  read_actors(json, "actors", reader, floor, scenario);
}

void read_checkpoints(const JsonValue& list, PlaceReader& reader, Mission& mission) {
  const RoadMap& map = reader.map();
  if (list.items().size() > kMostCheckpoints)
    list.fail(fmt::format("is over the limit of {} checkpoints", kMostCheckpoints));
  for (const JsonValue& item : list.items()) {
    const NodeId node = reader.waypoint(item);
    if (!mission.checkpoints.empty() &&
        !RouteSearch(map, mission, {}).between(mission.checkpoints.back(), node)) {
      item.fail(describe_checkpoint(map.nodes[node]) + " cannot be reached from the one before");
    }
    mission.checkpoints.push_back(node);
  }
  if (mission.checkpoints.empty()) list.fail("needs at least one waypoint");
}

/// A mission that the scenario gives itself, by waypoints.
Mission read_mission(const JsonValue& value, PlaceReader& reader) {
  Mission mission;
  value.object([&](JsonObject& json) {
    mission.speed_limits_mps = usual_limits_mps(reader.map(), kMpsPerMph * kDefaultSpeedLimitMph);
    if (const std::optional<JsonValue> limit = json.optional("speed_limit_mph")) {
      for (auto& [area, limit_mps] : mission.speed_limits_mps)
        limit_mps = kMpsPerMph * limit->number(kSpeedLimitsMph);
    }
    for (const JsonValue& item : json.items_or_none("speed_limits")) {
      item.object([&](JsonObject& entry) {
        const double its_mps = kMpsPerMph * entry.number("mph", kSpeedLimitsMph);
        for (const JsonValue& area : entry.required("areas").items()) {
          const auto found =
              mission.speed_limits_mps.find(static_cast<AreaId>(area.integer(kAreaLimits)));
          if (found == mission.speed_limits_mps.end())
            area.fail("the map has no such segment or zone");
          found->second = its_mps;
        }
      });
    }
    read_checkpoints(json.required("checkpoints"), reader, mission);
  });
  return mission;
}

/// The time that a mission takes from a start, at the speed limits. `blamed` is the key for an
/// error.
double route_time_s(const RoadMap& map, const Mission& mission, const Pose& start,
                    const CarBody& body, const JsonValue& blamed) {
  const std::optional<Route> lead_in = route_from_start(map, mission, start, body);
  if (!lead_in)
    blamed.fail(describe_checkpoint(map.nodes[mission.checkpoints.front()]) +
                " cannot be reached from the start");
  const RouteSearch search(map, mission, {});
  return search.time_s(*lead_in) + search.time_s(mission_route(map, mission));
}

/// They keep to our speed limits. Returns the time of the longest route.
double read_robots(JsonObject& json, PlaceReader& reader, const CarBody& body,
                   StagedScenario& staged) {
  double longest_s = 0.0;
  for (const JsonValue& entry : json.items_or_none("robots")) {
    if (staged.scenario.robots.size() == kMostRobots)
      entry.fail(fmt::format("is over the limit of {} robots", kMostRobots));
    entry.object([&](JsonObject& robot) {
      RobotPlan plan{start_pose_at(reader.map(), reader.place(robot), body),
                     {{}, staged.mission.speed_limits_mps}};
      plan.name = reader.declare_name(robot);
      read_checkpoints(robot.required("checkpoints"), reader, plan.mission);
      longest_s =
          std::max(longest_s, route_time_s(reader.map(), plan.mission, plan.start, body, entry));
      staged.scenario.robots.push_back(std::move(plan));
    });
  }
  return longest_s;
}

/// Sets our start, and a tour if there is no mission. Returns the time that the mission takes.
double stage_start(JsonObject& json, PlaceReader& reader, const CarBody& our_body,
                   std::uint64_t seed, StagedScenario& staged) {
  const RoadMap& map = reader.map();
  std::optional<Place> place;
  if (const std::optional<JsonValue> start = json.optional("start")) {
    start->object([&](JsonObject& inner) {
      place = reader.place(inner);
      staged.scenario.start_mps =
          reader.number_if(inner, "speed_mps", kSpeedOrRestLimitsMps).value_or(0.0);
    });
  }
  if (staged.mission.checkpoints.empty()) {
    staged.mission = make_tour(map, place ? std::optional(place->node) : std::nullopt, seed);
  }
  const NodeId first = staged.mission.checkpoints.front();
  staged.scenario.start =
      place ? start_pose_at(map, *place, our_body) : start_pose_before(map, first, our_body);
  return route_time_s(map, staged.mission, staged.scenario.start, our_body,
                      json.optional("start").value_or(json.self()));
}

double time_limit_s(double route_s) { return kDurationRatio * route_s + kDurationSlackS; }

}  // namespace

ScenarioHeader read_scenario_header(const JsonValue& root) {
  JsonObject json = root.peek_object();
  return read_header(json);
}

StagedScenario read_scenario(const JsonValue& root, MapAndMission course, const CarBody& our_body,
                             std::uint64_t seed) {
  StagedScenario staged;
  Scenario& scenario = staged.scenario;
  std::shared_ptr<RoadMap> lit_map;
  const auto& junctions = course.map->intersections;
  scenario.story = course.story;
  if (course.story || root.peek_object().optional("lights") ||
      std::any_of(junctions.begin(), junctions.end(),
                  [](const Intersection& junction) { return junction.signal_at.has_value(); })) {
    staged.lit_map = lit_map = std::make_shared<RoadMap>(*course.map);
    course.map = lit_map.get();
  }
  PlaceReader reader(*course.map, seed);
  const Parameters parameters(root, seed);
  scenario.parameters = parameters.values();
  const JsonDocument document = parameters.fill_in(root);
  document.root().object([&](JsonObject& json) {
    json.optional("parameters");
    read_header(json);
    for (const JsonValue& entry : json.items_or_none("lights"))
      scenario.lights.push_back(read_lights(entry, reader, *lit_map));
    if (lit_map) add_own_lights(*lit_map, scenario.lights);
    if (const auto mission = json.optional("mission"))
      staged.mission = read_mission(*mission, reader);
    if (course.mission != nullptr) staged.mission = *course.mission;
    reader.set_mission(staged.mission);
    if (const std::optional<JsonValue> start = json.optional("start"); start && course.story)
      start->fail("cannot be chosen, as the OpenSCENARIO file places the ego");
    const double ours_s = course.story
                              ? stage_story(json.required("openscenario"), *lit_map, staged)
                              : time_limit_s(stage_start(json, reader, our_body, seed, staged));
    const double theirs_s = time_limit_s(read_robots(json, reader, our_body, staged));
    scenario.duration =
        to_ticks(json.number_or("duration_s", kDurationLimitsS, std::max(ours_s, theirs_s)));
    if (const auto laps = json.optional("goal_laps"))
      scenario.goal_laps = laps->integer(kLapLimits);
    if (const auto conditions = json.optional("conditions"))
      scenario.conditions = read_conditions(*conditions);
    read_bodies(json, reader, our_body, scenario);
    read_crowd(json, reader, scenario);
    read_storyboard(json, reader, scenario);
  });
  scenario.names = reader.names();
  return staged;
}

Scenario with_additions(Scenario scenario, const JsonValue& additions, const RoadMap& map) {
  PlaceReader reader(map, 0);
  reader.set_names(scenario.names);
  additions.object([&](JsonObject& json) {
    Floor floor;
    read_obstacles(json, reader, 0.0, floor, scenario);
    read_actors(json, "actors", reader, floor, scenario);
    read_storyboard(json, reader, scenario);
  });
  scenario.names = reader.names();
  return scenario;
}

}  // namespace fourway::sim
