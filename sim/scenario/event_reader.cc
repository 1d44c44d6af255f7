#include "sim/scenario/part_readers.h"
#include "sim/scenario/vocabulary.h"

namespace fourway::sim {
namespace {

constexpr Limits kManoeuvreLimitsS{0.0, 60.0};
constexpr Limits kDistanceLimitsM{0.5, 1000.0};
constexpr Limits kTimesLimits{1.0, 1e6};
constexpr double kMoveOverS = 3.0;
constexpr double kHoldS = 3.0;

manoeuvre::MoveOver read_move(JsonObject& json, Action::Kind kind, PlaceReader& reader) {
  manoeuvre::MoveOver move;
  if (kind == Action::Kind::kChangeLane) {
    move.lane = json.required("side").choice_among(kSideWords);
  } else {
    move.left_m = reader.number(json, "left_m", kAsideLimitsM);
  }
  move.over_s = reader.number_or(json, "over_s", kManoeuvreLimitsS, kMoveOverS);
  move.is_signalled = json.boolean_or("signal", kind == Action::Kind::kChangeLane);
  return move;
}

manoeuvre::FollowPath read_path(JsonObject& json, Action::Kind kind, PlaceReader& reader) {
  manoeuvre::FollowPath path;
  path.is_reversing = kind == Action::Kind::kReverse;
  if (const std::optional<JsonValue> through = json.optional("through")) {
    path.through = reader.points(*through);
    if (path.through.empty()) through->fail("needs at least one place");
  } else if (json.optional("distance_m")) {
    path.distance_m = reader.number(json, "distance_m", kDistanceLimitsM);
  } else {
    json.self().fail("needs 'through' or 'distance_m'");
  }
  path.speed_mps = reader.number_if(json, "speed_mps", kSpeedLimitsMps);
  if (const std::optional<JsonValue> then = json.optional("then")) {
    path.then = then->choice_among(kRouteEndWords);
    if (path.then == RouteEnd::kLoop) then->fail("a path cannot loop");
  }
  return path;
}

manoeuvre::Arrive read_arrival(JsonObject& json, PlaceReader& reader) {
  manoeuvre::Arrive meeting;
  meeting.place = reader.point(json.required("place"));
  meeting.with = reader.who(json, "with");
  const std::optional<JsonValue> theirs = json.optional("their_place");
  meeting.their_place = theirs ? reader.point(*theirs) : meeting.place;
  meeting.speed_mps = reader.number_if(json, "speed_mps", kSpeedLimitsMps);
  meeting.hold_s = reader.number_or(json, "hold_s", kManoeuvreLimitsS, kHoldS);
  return meeting;
}

Manoeuvre read_manoeuvre(JsonObject& json, Action::Kind kind, PlaceReader& reader) {
  if (kind == Action::Kind::kChangeLane || kind == Action::Kind::kLaneOffset)
    return read_move(json, kind, reader);
  if (kind == Action::Kind::kFollowPath || kind == Action::Kind::kReverse)
    return read_path(json, kind, reader);
  if (kind == Action::Kind::kArrive) return read_arrival(json, reader);
  return manoeuvre::SetSpeed{reader.number(json, "speed_mps", kSpeedOrRestLimitsMps),
                             reader.number_if(json, "rate_mps2", kRateLimitsMps2)};
}

Action read_action(JsonObject& json, PlaceReader& reader) {
  const Verb verb = json.required("action").choice_among(kActionWords);
  Action action{verb.kind, {}, verb.order};
  if (action.has_target()) action.target = reader.known_name(json.required("name"));
  if (action.is_manoeuvre()) action.manoeuvre = read_manoeuvre(json, action.kind, reader);
  return action;
}

/// A manoeuvre that nobody of that name could make would otherwise be lost in silence.
void check_target(const Action& action, const Scenario& scenario, const JsonValue& entry) {
  const auto is_target = [&](const LightPlan& plan) { return plan.name == action.target; };
  if (action.is_of_lights() &&
      std::none_of(scenario.lights.begin(), scenario.lights.end(), is_target))
    entry.fail("needs the name of a junction's lights");
  if (action.kind < Action::Kind::kCareless) return;
  const bool needs_lane = std::holds_alternative<manoeuvre::MoveOver>(action.manoeuvre);
  const auto* const path = std::get_if<manoeuvre::FollowPath>(&action.manoeuvre);
  bool can_obey = false;
  for (const CarPlan& plan : scenario.cars) {
    if (plan.name != action.target) continue;
    if (path != nullptr && path->then == RouteEnd::kRoam && is_on_foot(plan.type))
      entry.fail("a person cannot roam the lanes");
    can_obey = can_obey || !needs_lane || !is_on_foot(plan.type);
  }
  if (can_obey) return;
  entry.fail(needs_lane ? "needs the name of a vehicle"
                        : "needs the name of an actor, not of an obstacle or a robot");
}

}  // namespace

Event read_event(const JsonValue& entry, PlaceReader& reader, const Scenario& scenario) {
  Event event;
  entry.object([&](JsonObject& json) {
    event.name = json.text_or("name", "");
    event.when = read_condition(json.required("when"), reader);
    event.delay = to_ticks(reader.number_or(json, "delay_s", kTimeLimitsS, 0.0));
    if (const std::optional<JsonValue> times = json.optional("times"))
      event.times = times->integer(kTimesLimits);
    for (const JsonValue& item : json.required("do").items()) {
      item.object(
          [&](JsonObject& action) { event.actions.push_back(read_action(action, reader)); });
      check_target(event.actions.back(), scenario, item);
    }
  });
  return event;
}

}  // namespace fourway::sim
