#include "sim/scenario/place_reader.h"

#include <fmt/core.h>
#include "common/road/file_places.h"
#include "sim/scenario/part_readers.h"

namespace fourway::sim {

Place Place::of(const RoadMap& map, LanePosition position) {
  const NodeId nearest = map.nearest_waypoint(position);
  return {nearest, position.along_m - map.nodes[nearest].on_lane.along_m};
}

Place Place::of(const RoadMap& map, const Pose& pose) {
  Place place;
  double least_m = kInfinity;
  const auto consider = [&](const Place& candidate) {
    constexpr double kWrongWayM = 2.0;
    const Pose there = candidate.pose(map);
    const double away_m =
        distance(there.position, pose.position) - kWrongWayM * dot(there.direction, pose.direction);
    if (away_m >= least_m) return;
    least_m = away_m;
    place = candidate;
  };
  for (const auto& [id, node] : map.node_ids) consider({node});
  for (const LaneMatch& match : map.lanes_near(pose.position, LaneIndex::kReachM)) {
    if (map.lanes[match.lane].kind == LaneKind::kRoad) consider(of(map, match.position()));
  }
  // Along a bend, each step corrects for the curve that the last one ignored.
  constexpr int kSteps = 8;
  for (int step = 0; step < kSteps; ++step)
    place.along_m += place.pose(map).to_local(pose.position).x;
  const Pose rest = place.pose(map).to_local(pose);
  place.left_m = rest.position.y;
  place.turn_rad = rest.heading_rad();
  return place;
}

Pose Place::pose(const RoadMap& map) const {
  const Node& waypoint = map.nodes[node];
  const Pose base = waypoint.kind == NodeKind::kLane
                        ? map.pose_at({waypoint.on_lane.lane, waypoint.on_lane.along_m + along_m})
                        : waypoint.pose.advanced(along_m);
  return base.to_world(Pose{{0.0, left_m}, direction_of(turn_rad)});
}

Range PlaceReader::range(const JsonValue& value, Limits limits) {
  if (!value.is_array()) return {value.number(limits), value.number(limits)};
  const std::vector<JsonValue> ends = value.items();
  if (ends.size() != 2) value.fail("a range is two numbers, [low, high]");
  const Range range{ends[0].number(limits), ends[1].number(limits)};
  if (range.low > range.high) value.fail("a range gives its lower end first");
  return range;
}

Range PlaceReader::range_or(JsonObject& json, std::string_view key, Limits limits,
                            double fallback) {
  const std::optional<JsonValue> value = json.optional(key);
  return value ? range(*value, limits) : Range{fallback, fallback};
}

int PlaceReader::count_or(JsonObject& json, std::string_view key, Limits limits, int fallback) {
  const Range counts = range_or(json, key, limits, fallback);
  if (counts.low != std::floor(counts.low) || counts.high != std::floor(counts.high)) {
    json.required(key).fail("must be a whole number");
  }
  return static_cast<int>(rng_.uniform(counts.low, counts.high + 1.0));
}

void PlaceReader::set_mission(const Mission& mission) {
  for (const NodeId id : mission.checkpoints) {
    if (!spot_ && map().nodes[id].kind == NodeKind::kSpot) spot_ = id;
  }
}

Place PlaceReader::one_place(const JsonValue& value) const {
  const std::string text = value.text();
  if (text == "spot") {
    if (spot_) return {*spot_};
    value.fail("the mission has no parking spot");
  }
  try {
    if (map().file_places && text.find(':') != std::string::npos)
      return Place::of(map(), map().file_places->find(text));
    if (text.find(',') != std::string::npos) return Place::of(map(), find_on_earth(map(), text));
  } catch (const InputError& error) {
    value.fail(error.what());
  }
  const std::optional<WaypointId> id = parse_waypoint_id(text);
  if (!id) value.fail(quote(text) + " is not a waypoint id such as 1.2.3");
  const auto found = map().node_ids.find(*id);
  if (found == map().node_ids.end()) value.fail(fmt::format("the map has no waypoint {}", text));
  return {found->second};
}

Place PlaceReader::chosen_place(const JsonValue& value) {
  if (!value.is_array()) return one_place(value);
  std::vector<Place> choices;
  for (const JsonValue& item : value.items()) choices.push_back(one_place(item));
  if (choices.empty()) value.fail("needs at least one waypoint to choose from");
  return choices[rng_.index(choices.size())];
}

Place PlaceReader::place(JsonObject& json) {
  Place place = chosen_place(json.required("at"));
  place.along_m += number_or(json, "along_m", kOffsetLimitsM, 0.0);
  place.left_m = number_or(json, "left_m", kOffsetLimitsM, 0.0);
  place.turn_rad = radians(number_or(json, "turn_deg", kTurnLimitsDeg, 0.0));
  return place;
}

void PlaceReader::entry(const JsonValue& value,
                        const std::function<void(JsonObject&, Tick)>& read) {
  value.object([&](JsonObject& json) {
    const std::optional<JsonValue> appears = json.optional("appears_s");
    if (!appears) return read(json, 0);
    if (json.boolean_or("hidden", false))
      appears->fail("and hidden both say when it appears; keep one");
    const Rng theirs = std::exchange(rng_, Rng(hash_of(rng_, value.key_path())));
    read(json, to_ticks(range(*appears, kTimeLimitsS).draw(rng_)));
    rng_ = theirs;
  });
}

std::optional<NameId> PlaceReader::declare_name(JsonObject& json) {
  const std::optional<JsonValue> value = json.optional("name");
  if (!value) return std::nullopt;
  if (std::find(names_.begin(), names_.end(), value->text()) == names_.end()) {
    names_.push_back(value->text());
  }
  return known_name(*value);
}

Who PlaceReader::who(JsonObject& json, std::string_view key) const {
  const std::optional<JsonValue> value = json.optional(key);
  if (!value || (value->text() == "ego" && std::count(names_.begin(), names_.end(), "ego") == 0))
    return std::nullopt;
  return known_name(*value);
}

void PlaceReader::declare_event(const JsonValue& name) {
  if (name.text().empty()) name.fail("is empty");
  if (std::count(events_.begin(), events_.end(), name.text()) > 0)
    name.fail("is another event's name too");
  events_.push_back(name.text());
}

Vec2 PlaceReader::point(const JsonValue& value) {
  Vec2 point;
  value.object([&](JsonObject& json) { point = place(json).pose(map()).position; });
  return point;
}

std::vector<Vec2> PlaceReader::points(const JsonValue& list) {
  std::vector<Vec2> found;
  for (const JsonValue& item : list.items()) found.push_back(point(item));
  return found;
}

}  // namespace fourway::sim
