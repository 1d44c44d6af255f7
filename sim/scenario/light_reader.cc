#include <fmt/core.h>

#include <algorithm>

#include "common/road/light_layout.h"
#include "sim/scenario/part_readers.h"

namespace fourway::sim {
namespace {

constexpr double kGreenS = 20.0;
constexpr double kAmberS = 4.0;
constexpr double kAllRedS = 2.0;
constexpr Limits kPhaseLimitsS{1.0, 1e5};
constexpr Limits kOptionalPhaseLimitsS{0.0, 1e5};
constexpr Limits kChangeLimitsS{0.0, 30.0};
constexpr std::size_t kMostPhases = 64;
constexpr double kJunctionWithinM = 15.0;

IntersectionId junction_near(const RoadMap& map, Vec2 place, const JsonValue& at) {
  std::optional<IntersectionId> nearest;
  double nearest_m = kJunctionWithinM;
  for (std::size_t i = 0; i < map.intersections.size(); ++i) {
    const auto id = static_cast<IntersectionId>(i);
    const double away_m = signed_distance_m(map.intersections[id].outline, place);
    if (away_m >= nearest_m) continue;
    nearest = id;
    nearest_m = away_m;
  }
  if (!nearest) at.fail(fmt::format("has no junction within {} m", kJunctionWithinM));
  return *nearest;
}

bool has(const std::vector<LightId>& lights, LightId light) {
  return std::find(lights.begin(), lights.end(), light) != lights.end();
}

/// A waypoint stands for its lane's light, and for those of the lanes abreast of it.
std::vector<LightId> read_ways_in(JsonObject& json, std::string_view key, PlaceReader& reader,
                                  const std::vector<LightId>& all) {
  const RoadMap& map = reader.map();
  std::vector<LightId> lights;
  for (const JsonValue& item : json.items_or_none(key)) {
    const Node& waypoint = map.nodes[reader.waypoint(item)];
    const auto away_m = [&](LightId light) {
      const Node& line = map.line_of(light);
      const bool is_its_lane =
          line.kind == NodeKind::kLane
              ? waypoint.kind == NodeKind::kLane && line.on_lane.lane == waypoint.on_lane.lane
              : line.id == waypoint.id;
      return is_its_lane ? distance(line.pose.position, waypoint.pose.position) : kInfinity;
    };
    const LightId named = *std::min_element(
        all.begin(), all.end(), [&](LightId a, LightId b) { return away_m(a) < away_m(b); });
    if (away_m(named) == kInfinity) item.fail("is not on a lane that leads into this junction");
    for (const LightId light : all) {
      if (facing_of(map, named, light) == Facing::kAbreast && !has(lights, light))
        lights.push_back(light);
    }
  }
  return lights;
}

void check_phase(const Phase& phase, const RoadMap& map, const JsonValue& entry) {
  std::vector<LightId> going = phase.green;
  going.insert(going.end(), phase.arrow.begin(), phase.arrow.end());
  if (phase.is_walk && !going.empty()) entry.fail("cannot let both people and traffic go");
  for (const LightId one : going) {
    for (const LightId other : going) {
      const Facing facing = facing_of(map, one, other);
      if (facing == Facing::kAcross ||
          (facing == Facing::kOncoming && has(phase.arrow, one) && has(phase.green, other)))
        entry.fail(fmt::format("lets {} and {} go at once, and their ways cross",
                               to_string(map.line_of(one).id), to_string(map.line_of(other).id)));
    }
  }
}

/// A phase for each group of the map's file. There are none unless that gives every light one
/// green, and never with one across it.
std::vector<Phase> own_phases(const RoadMap& map, IntersectionId junction,
                              std::vector<LightId> rest) {
  std::vector<Phase> phases;
  for (const std::vector<LaneId>& lanes : map.intersections[junction].signal_groups) {
    Phase phase{{}, {}, false, to_ticks(kGreenS)};
    std::copy_if(rest.begin(), rest.end(), std::back_inserter(phase.green), [&](LightId light) {
      return std::count(lanes.begin(), lanes.end(), map.line_of(light).on_lane.lane) > 0;
    });
    for (const LightId one : phase.green) {
      const auto is_across = [&](LightId other) {
        return facing_of(map, one, other) == Facing::kAcross;
      };
      if (std::any_of(phase.green.begin(), phase.green.end(), is_across)) return {};
      std::erase(rest, one);
    }
    if (!phase.green.empty()) phases.push_back(std::move(phase));
  }
  return rest.empty() ? phases : std::vector<Phase>{};
}

std::vector<Phase> read_phases(const JsonValue& list, PlaceReader& reader,
                               const std::vector<LightId>& all) {
  if (list.items().size() > kMostPhases)
    list.fail(fmt::format("is over the limit of {} phases", kMostPhases));
  std::vector<Phase> phases;
  for (const JsonValue& entry : list.items()) {
    entry.object([&](JsonObject& json) {
      phases.push_back({read_ways_in(json, "green", reader, all),
                        read_ways_in(json, "arrow", reader, all), json.boolean_or("walk", false),
                        to_ticks(reader.number_or(json, "for_s", kPhaseLimitsS, kGreenS))});
    });
    check_phase(phases.back(), reader.map(), entry);
  }
  for (const LightId light : all) {
    if (std::none_of(phases.begin(), phases.end(),
                     [&](const Phase& phase) { return has(phase.green, light); }))
      list.fail(fmt::format("never give green to {}", to_string(reader.map().line_of(light).id)));
  }
  return phases;
}

struct Timing {
  Tick green = to_ticks(kGreenS);
  Tick arrow = 0;
  Tick walk = 0;
};

Timing read_timing(JsonObject& json, PlaceReader& reader) {
  Timing timing;
  timing.green = to_ticks(reader.number_or(json, "green_s", kPhaseLimitsS, kGreenS));
  timing.arrow = to_ticks(reader.number_or(json, "arrow_s", kOptionalPhaseLimitsS, 0.0));
  timing.walk = to_ticks(reader.number_or(json, "walk_s", kOptionalPhaseLimitsS, 0.0));
  return timing;
}

/// Each road in turn, with its arrows first.
std::vector<Phase> usual_phases(const RoadMap& map, std::vector<LightId> rest,
                                const Timing& timing) {
  const auto [green, arrow, walk] = timing;
  std::vector<Phase> phases;
  while (!rest.empty()) {
    std::vector<LightId> road;
    for (const LightId light : rest) {
      if (std::none_of(road.begin(), road.end(), [&](LightId other) {
            return facing_of(map, light, other) == Facing::kAcross;
          }))
        road.push_back(light);
    }
    const auto turns_across = [&](LightId light) {
      return has_far_turn(map, light) && std::any_of(road.begin(), road.end(), [&](LightId other) {
               return facing_of(map, light, other) == Facing::kOncoming;
             });
    };
    std::vector<LightId> turning;
    std::copy_if(road.begin(), road.end(), std::back_inserter(turning), turns_across);
    if (arrow > 0 && !turning.empty()) phases.push_back({{}, turning, false, arrow});
    phases.push_back({road, {}, false, green});
    std::erase_if(rest, [&](LightId light) { return has(road, light); });
  }
  if (walk > 0) phases.push_back({{}, {}, true, walk});
  return phases;
}

}  // namespace

LightPlan read_lights(const JsonValue& entry, PlaceReader& reader, RoadMap& map) {
  LightPlan plan;
  entry.object([&](JsonObject& json) {
    plan.name = reader.declare_name(json);
    const JsonValue at = json.required("at");
    plan.at = reader.waypoint(at);
    plan.junction = junction_near(map, map.nodes[plan.at].pose.position, at);
    if (!map.lights_at(plan.junction).empty()) at.fail("is at a junction that has lights already");
    put_up_lights(map, plan.junction);
    const std::vector<LightId> all = map.lights_at(plan.junction);
    if (all.empty()) at.fail("is at a junction that no lane leads into");
    const std::optional<JsonValue> phases = json.optional("phases");
    plan.phases = phases ? read_phases(*phases, reader, all)
                         : usual_phases(map, all, read_timing(json, reader));
    plan.amber = to_ticks(reader.number_or(json, "amber_s", kChangeLimitsS, kAmberS));
    plan.all_red = to_ticks(reader.number_or(json, "all_red_s", kChangeLimitsS, kAllRedS));
    plan.start = to_ticks(reader.number_or(json, "start_s", kTimeLimitsS, 0.0));
    plan.is_off = json.boolean_or("off", false);
  });
  return plan;
}

void add_own_lights(RoadMap& map, std::vector<LightPlan>& plans) {
  for (std::size_t i = 0; i < map.intersections.size(); ++i) {
    const auto junction = static_cast<IntersectionId>(i);
    const std::optional<NodeId> at = map.intersections[junction].signal_at;
    if (!at || !map.lights_at(junction).empty()) continue;
    put_up_lights(map, junction);
    const std::vector<LightId> all = map.lights_at(junction);
    if (all.empty()) continue;
    std::vector<Phase> phases = own_phases(map, junction, all);
    if (phases.empty()) phases = usual_phases(map, all, {});
    plans.push_back(
        {std::nullopt, *at, junction, std::move(phases), to_ticks(kAmberS), to_ticks(kAllRedS)});
  }
}

}  // namespace fourway::sim
