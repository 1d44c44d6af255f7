#include <fmt/core.h>

#include <algorithm>

#include "common/math/check.h"
#include "sim/scenario/part_readers.h"
#include "sim/scenario/vocabulary.h"

namespace fourway::sim {
namespace {

constexpr Limits kLengthLimitsM{0.2, 12.0};
constexpr Limits kWidthLimitsM{0.2, 2.6};
constexpr Limits kHeightLimitsM{0.5, 4.5};
/// An actor that is put down off the lanes, with nowhere to go, has this much straight ahead.
constexpr double kStraightOnM = 60.0;
constexpr Limits kCountLimits{1.0, 1000.0};
constexpr Limits kCharacterLimits{0.0, 1e9};
/// Cars on a loop stray from even spacing by up to this fraction of it, but keep this much road
/// each.
constexpr double kSpacingJitter = 0.35;
constexpr double kRoadPerCarM = 12.0;

double length_of_m(const std::vector<LaneSpan>& spans) {
  double sum_m = 0.0;
  for (const LaneSpan& span : spans) sum_m += span.length_m();
  return sum_m;
}

std::vector<LaneSpan> drivable_spans(const std::optional<Route>& route, const JsonValue& goal,
                                     const std::string& name) {
  if (!route) goal.fail(fmt::format("no route leads on to waypoint {}", name));
  std::vector<LaneSpan> spans;
  for (const Leg& leg : *route) {
    if (leg.kind != LegKind::kLane) {
      goal.fail(
          fmt::format("the way to waypoint {} needs a U-turn or a zone, and human cars keep "
                      "to lanes",
                      name));
    }
    spans.push_back(leg.span);
  }
  return spans;
}

/// Fills in the car's `route` and `lap`.
void read_route(JsonObject& json, PlaceReader& reader, CarPlan& plan) {
  const RoadMap& map = reader.map();
  const Mission no_limits;
  const RouteSearch search(map, no_limits, {});
  const std::vector<JsonValue> goals = json.items_or_none("route");
  std::vector<NodeId> nodes;
  for (const JsonValue& goal : goals) {
    const NodeId node = reader.waypoint(goal);
    const std::vector<LaneSpan> spans = drivable_spans(
        nodes.empty() ? search.from_lane(plan.start, node) : search.between(nodes.back(), node),
        goal, to_string(map.nodes[node].id));
    plan.route.insert(plan.route.end(), spans.begin(), spans.end());
    if (!nodes.empty()) plan.lap.insert(plan.lap.end(), spans.begin(), spans.end());
    nodes.push_back(node);
  }
  plan.goals = nodes;
  plan.then = nodes.empty() ? RouteEnd::kRoam : RouteEnd::kLeave;
  if (const std::optional<JsonValue> then = json.optional("then")) {
    plan.then = then->choice_among(kRouteEndWords);
    if (nodes.empty() && plan.then != RouteEnd::kRoam) then->fail("needs a route to come after");
  }
  if (plan.then != RouteEnd::kLoop) {
    plan.lap.clear();
    return;
  }
  const std::vector<LaneSpan> back =
      drivable_spans(search.between(nodes.back(), nodes.front()), goals.front(),
                     to_string(map.nodes[nodes.front()].id));
  plan.lap.insert(plan.lap.begin(), back.begin(), back.end());
}

/// Counts off the car's next goal if it lies on a stretch that the car has put behind it.
void pass_goals(const RoadMap& map, const LaneSpan& behind, CarPlan& plan) {
  for (std::size_t left = plan.goals.size(); left > 0; --left) {
    const LanePosition next = map.nodes[plan.goals.front()].on_lane;
    if (next.lane != behind.lane || !behind.holds(next.along_m)) return;
    std::rotate(plan.goals.begin(), plan.goals.begin() + 1, plan.goals.end());
    if (plan.then != RouteEnd::kLoop) plan.goals.pop_back();
  }
}

void read_head_start(JsonObject& json, PlaceReader& reader, CarPlan& plan) {
  const double ahead_m =
      reader.number_or(json, "ahead_m", {0.0, PlaceReader::kOffsetLimitsM.high}, 0.0);
  if (ahead_m == 0.0) return;
  if (plan.then != RouteEnd::kLoop && ahead_m >= length_of_m(plan.route))
    json.required("ahead_m").fail("is beyond the end of the car's route");
  plan = moved_ahead(reader.map(), plan, ahead_m);
}

std::vector<CarPlan> spread_round_loop(const CarPlan& plan, int count, const JsonValue& key,
                                       PlaceReader& reader) {
  Rng& rng = reader.rng();
  if (plan.then != RouteEnd::kLoop) key.fail(R"(several cars need "then": "loop" to spread round)");
  const double lap_m = length_of_m(plan.lap);
  const double spacing_m = lap_m / count;
  if (spacing_m < kRoadPerCarM) {
    key.fail(fmt::format("{} cars do not fit on a loop of {:.0f} m", count, lap_m));
  }
  const double jitter_m = std::min(kSpacingJitter * spacing_m, (spacing_m - kRoadPerCarM) / 2.0);
  const double phase_m = jitter_m + rng.uniform(0.0, spacing_m);
  std::vector<CarPlan> plans;
  plans.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) {
    plans.push_back(moved_ahead(reader.map(), plan,
                                phase_m + i * spacing_m + rng.uniform(-jitter_m, jitter_m)));
  }
  return plans;
}

LanePosition read_start(JsonObject& json, PlaceReader& reader) {
  const JsonValue at = json.required("at");
  const Place place = reader.chosen_place(at);
  const Node& node = reader.map().nodes[place.node];
  const double at_m = node.on_lane.along_m + place.along_m;
  if (node.kind != NodeKind::kLane) at.fail("a human car starts on a lane, not in a zone");
  const double length_m = reader.map().lanes[node.on_lane.lane].centre.length_m();
  const Range along_m = PlaceReader::range_or(json, "along_m", PlaceReader::kOffsetLimitsM, 0.0);
  if (at_m + along_m.low < 0.0 || at_m + along_m.high > length_m) {
    json.optional("along_m").value_or(at).fail(fmt::format(
        "runs off the lane; from there it goes {:.1f} to {:.1f}", -at_m, length_m - at_m));
  }
  return {node.on_lane.lane, at_m + along_m.draw(reader.rng())};
}

void read_line(JsonObject& json, PlaceReader& reader, CarPlan& plan) {
  if (const std::optional<JsonValue> through = json.optional("through")) {
    plan.through = reader.points(*through);
    if (plan.through.size() < 2) through->fail("needs at least two places");
  } else {
    const Pose pose = reader.place(json).pose(reader.map());
    plan.through = {pose.position, pose.ahead(kStraightOnM)};
    if (!json.optional("speed_mps")) plan.order = Order::kWait;
  }
  const std::optional<JsonValue> then = json.optional("then");
  plan.then = then ? then->choice_among(kRouteEndWords) : RouteEnd::kLeave;
  if (plan.then == RouteEnd::kLoop) then->fail("a path cannot loop");
  if (plan.then == RouteEnd::kRoam && is_on_foot(plan.type))
    then->fail("a person cannot roam the lanes");
}

void read_looks(JsonObject& json, PlaceReader& reader, CarPlan& plan) {
  if (const auto type = json.optional("type")) plan.type = type->choice_among(kTypeWords);
  plan.length_m = reader.number_if(json, "length_m", kLengthLimitsM);
  plan.width_m = reader.number_if(json, "width_m", kWidthLimitsM);
  plan.height_m = reader.number_if(json, "height_m", kHeightLimitsM);
}

}  // namespace

CarPlan moved_ahead(const RoadMap& map, CarPlan plan, double ahead_m) {
  while (plan.route.empty() || plan.route.front().length_m() <= ahead_m) {
    if (plan.route.empty()) {
      FOURWAY_CHECK(!plan.lap.empty());
      plan.route = plan.lap;
      continue;
    }
    ahead_m -= plan.route.front().length_m();
    pass_goals(map, plan.route.front(), plan);
    plan.route.erase(plan.route.begin());
  }
  LaneSpan& first = plan.route.front();
  first.from_m += ahead_m;
  plan.start = {first.lane, first.from_m};
  return plan;
}

std::vector<CarPlan> read_cars(const JsonValue& entry, PlaceReader& reader) {
  std::vector<CarPlan> plans;
  reader.entry(entry, [&](JsonObject& json, Tick appears_at) {
    CarPlan plan;
    plan.appears_at = appears_at;
    plan.name = reader.declare_name(json);
    plan.is_hidden = json.boolean_or("hidden", false);
    read_looks(json, reader, plan);
    if (json.optional("through") || json.optional("turn_deg") || is_on_foot(plan.type)) {
      read_line(json, reader, plan);
    } else {
      plan.start = read_start(json, reader);
      plan.left_m = reader.number_if(json, "left_m", kAsideLimitsM);
      read_route(json, reader, plan);
      if (json.optional("ahead_m")) read_head_start(json, reader, plan);
    }
    if (const auto speed = json.optional("speed_mps")) {
      plan.speed_mps = PlaceReader::range(*speed, kSpeedLimitsMps);
    }
    plan.start_mps = reader.number_if(json, "start_mps", kSpeedOrRestLimitsMps);
    plan.is_careless = json.boolean_or("careless", false);
    plan.is_replaced = json.boolean_or("replaced", false);
    if (const auto style = json.optional("style")) plan.style = style->choice_among(kStyleWords);
    if (const auto order = json.optional("order")) {
      plan.order = order->choice_among(kOrderWords);
    }
    if (const auto character = json.optional("character"))
      plan.character = static_cast<std::uint32_t>(character->integer(kCharacterLimits));
    const int count = reader.count_or(json, "count", kCountLimits, 1);
    plans = count == 1 ? std::vector{plan}
                       : spread_round_loop(plan, count, json.required("count"), reader);
  });
  return plans;
}

}  // namespace fourway::sim
