#include "common/text/words.h"
#include "sim/scenario/part_readers.h"
#include "sim/scenario/vocabulary.h"

namespace fourway::sim {
namespace {

constexpr Limits kRadiusLimitsM{0.5, 1000.0};
constexpr Limits kVisitLimits{1.0, 10000.0};
constexpr Limits kThresholdLimits{0.0, 1000.0};
constexpr double kNearM = 5.0;
constexpr double kStoppedAtM = 2.5;

std::pair<Condition::Kind, JsonValue> read_kind(JsonObject& json) {
  std::vector<std::pair<Condition::Kind, JsonValue>> found;
  std::vector<std::string> keys;
  for (const auto& [key, kind] : kConditionWords) {
    keys.emplace_back(key);
    if (const std::optional<JsonValue> value = json.optional(key)) found.emplace_back(kind, *value);
  }
  if (found.size() != 1) json.self().fail("needs exactly one of " + join(keys, ", "));
  return found.front();
}

void read_place(JsonObject& json, const JsonValue& waypoint, PlaceReader& reader,
                Condition& condition) {
  Place place = reader.chosen_place(waypoint);
  place.along_m += reader.number_or(json, "along_m", PlaceReader::kOffsetLimitsM, 0.0);
  place.left_m = reader.number_if(json, "left_m", PlaceReader::kOffsetLimitsM).value_or(0.0);
  place.turn_rad =
      radians(reader.number_if(json, "turn_deg", PlaceReader::kTurnLimitsDeg).value_or(0.0));
  condition.place = place.pose(reader.map());
  condition.limit =
      reader.number_or(json, "within_m", kRadiusLimitsM,
                       condition.kind == Condition::Kind::kNear ? kNearM : kStoppedAtM);
  condition.visit = reader.count_or(json, "visit", kVisitLimits, 1);
  condition.who = reader.who(json, "who");
}

void read_terms(JsonObject& json, const JsonValue& value, PlaceReader& reader,
                Condition& condition) {
  switch (condition.kind) {
    case Condition::Kind::kTime:
      condition.tick = to_ticks(PlaceReader::range(value, kTimeLimitsS).draw(reader.rng()));
      return;
    case Condition::Kind::kNear:
    case Condition::Kind::kStoppedAt:
      return read_place(json, value, reader, condition);
    case Condition::Kind::kDistance:
    case Condition::Kind::kTimeGap:
    case Condition::Kind::kTimeToCollision:
      condition.to = reader.who(json, "to");
      if (!condition.to && !reader.who(json, "who"))
        json.self().fail("needs 'who' or 'to', to name someone other than our car");
      [[fallthrough]];
    case Condition::Kind::kSpeed:
      condition.limit = PlaceReader::range(value, kThresholdLimits).draw(reader.rng());
      condition.who = reader.who(json, "who");
      return;
    case Condition::Kind::kStarted:
    case Condition::Kind::kEnded:
      condition.event = reader.known_event(value);
      return;
    case Condition::Kind::kAll:
    case Condition::Kind::kAny:
      for (const JsonValue& part : value.items())
        condition.parts.push_back(read_condition(part, reader));
      if (condition.parts.empty()) value.fail("needs at least one condition");
      return;
    case Condition::Kind::kNot:
      condition.parts.push_back(read_condition(value, reader));
      return;
  }
}

}  // namespace

Condition read_condition(const JsonValue& when, PlaceReader& reader) {
  Condition condition;
  when.object([&](JsonObject& json) {
    const auto [kind, value] = read_kind(json);
    condition.kind = kind;
    read_terms(json, value, reader, condition);
    condition.delay = to_ticks(reader.number_if(json, "delay_s", kTimeLimitsS).value_or(0.0));
  });
  return condition;
}

}  // namespace fourway::sim
