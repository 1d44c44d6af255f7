#include "sim/scenario/part_readers.h"

#include "sim/scenario/vocabulary.h"

namespace fourway::sim {
namespace {

constexpr Limits kRadiusLimitsM{0.5, 1000.0};
constexpr Limits kVisitLimits{1.0, 10000.0};
constexpr double kNearM = 5.0;
constexpr double kStoppedAtM = 2.5;

void read_condition(JsonObject& json, PlaceReader& reader, Trigger& trigger) {
  const std::optional<JsonValue> time = json.optional("time_s");
  const std::optional<JsonValue> near = json.optional("near");
  const std::optional<JsonValue> stopped_at = json.optional("stopped_at");
  if ((time ? 1 : 0) + (near ? 1 : 0) + (stopped_at ? 1 : 0) != 1) {
    json.self().fail("needs exactly one of time_s, near and stopped_at");
  }
  if (time) {
    trigger.tick = to_ticks(PlaceReader::range(*time, kTimeLimitsS).draw(reader.rng()));
    return;
  }
  trigger.kind = near ? Trigger::Kind::kNear : Trigger::Kind::kStoppedAt;
  Place place;
  place.node = reader.waypoint(json.required(near ? "near" : "stopped_at"));
  place.along_m = reader.number_or(json, "along_m", PlaceReader::kOffsetLimitsM, 0.0);
  trigger.place = place.pose(reader.map());
  trigger.within_m =
      reader.number_or(json, "within_m", kRadiusLimitsM, near ? kNearM : kStoppedAtM);
  trigger.visit = reader.count_or(json, "visit", kVisitLimits, 1);
}

Action read_action(JsonObject& json, const PlaceReader& reader) {
  Action action = json.required("action").choice_among(kActionWords);
  if (action.has_target()) action.target = reader.known_name(json.required("name"));
  return action;
}

}  // namespace

Trigger read_trigger(const JsonValue& when, PlaceReader& reader) {
  Trigger trigger;
  when.object([&](JsonObject& json) { read_condition(json, reader, trigger); });
  return trigger;
}

Event read_event(const JsonValue& entry, PlaceReader& reader) {
  Event event;
  entry.object([&](JsonObject& json) {
    event.when = read_trigger(json.required("when"), reader);
    event.delay = to_ticks(reader.number_or(json, "delay_s", kTimeLimitsS, 0.0));
    for (const JsonValue& item : json.required("do").items()) {
      item.object(
          [&](JsonObject& action) { event.actions.push_back(read_action(action, reader)); });
    }
  });
  return event;
}

}  // namespace fourway::sim
