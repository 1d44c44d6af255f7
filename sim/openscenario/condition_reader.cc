#include <fmt/core.h>

#include "sim/openscenario/readers.h"

namespace fourway::sim::openscenario {
namespace {

using enum Condition::Kind;

void read_limit(const Element& element, Condition::Kind kind, Condition& condition) {
  condition.kind = kind;
  condition.rule = element.rule();
  condition.limit = element.number("value");
  if (element.text_or("direction", "longitudinal") != "longitudinal")
    element.fail("in any direction but longitudinal is not supported");
}

void read_by_value(const Element& element, Context& context, Condition& condition) {
  if (element.name() == "SimulationTimeCondition") return read_limit(element, kTime, condition);
  if (element.name() == "ParameterCondition" || element.name() == "VariableCondition") {
    condition.kind = kValue;
    condition.key = context.value_key(element);
    condition.rule = element.rule();
    condition.text = element.text_or("value", "");
    return;
  }
  if (element.name() != "StoryboardElementStateCondition") element.refuse();
  condition.kind = kPhase;
  condition.phase = element.word<Phase>(
      "state", {"startTransition", "endTransition", "stopTransition", "skipTransition",
                "standbyState", "runningState", "completeState"});
  context.cues.emplace_back(context.story->conditions.next_id(), element);
}

std::vector<EntityId> read_collision(const Element& element, const Context& context) {
  if (element.name() == "EntityRef") return {context.entity(element)};
  if (element.name() != "ByType") element.refuse();
  const auto type = element.word<std::size_t>(element.has("type") ? "type" : "objectType",
                                              {"miscellaneous", "vehicle", "pedestrian"});
  std::vector<EntityId> others;
  for (std::size_t i = 0; i < context.story->entities.size(); ++i) {
    const Body& body = context.story->entities[static_cast<EntityId>(i)].body;
    const bool is_person = body.kind == BodyKind::kPedestrian;
    if (std::array{!body.is_actor(), body.is_driven(), is_person}[type])
      others.push_back(static_cast<EntityId>(i));
  }
  return others;
}

/// Returns false if it is of none of the kinds that look at one entity alone.
bool read_own_state(const Element& element, const Context& context, Condition& condition) {
  const std::string_view name = element.name();
  for (const auto& [known, kind] : {std::pair{"StandStillCondition", kStandStill},
                                    {"EndOfRoadCondition", kEndOfRoad},
                                    {"OffroadCondition", kOffRoad},
                                    {"TraveledDistanceCondition", kTravelled}}) {
    if (name != known) continue;
    condition.kind = kind;
    condition.limit = element.number(kind == kTravelled ? "value" : "duration");
    return true;
  }
  if (name == "SpeedCondition") {
    read_limit(element, kSpeed, condition);
  } else if (name == "AccelerationCondition") {
    // Until version 1.2 brought directions, it was that of the speed.
    const bool is_total = !element.has("direction") && context.minor_version >= 2;
    read_limit(element, is_total ? kAcceleration : kAccelerationAhead, condition);
  } else if (name == "AngleCondition") {
    if (element.text("angleType") != "heading" ||
        element.text_or("coordinateSystem", "world") != "world")
      element.fail("is supported only for the heading in the world");
    condition.kind = kHeading;
    condition.rule = Rule::kAtMost;
    condition.limit = element.number("angleTolerance");
    condition.position.fixed.pose.direction = direction_of(element.number("angle"));
  } else {
    return false;
  }
  return true;
}

void read_clearance(const Element& element, const Context& context, Condition& condition) {
  constexpr int kEveryLane = 1000;
  condition.kind = kClearance;
  condition.measure = {Measure::Way::kLongitudinal, true, element.boolean_or("freeSpace", false)};
  condition.room = {element.number_or("distanceForward", 0.0),
                    element.number_or("distanceBackward", 0.0),
                    {},
                    element.boolean_or("oppositeLanes", false)};
  for (const Element& range : element.all("RelativeLaneRange"))
    condition.room.lanes.emplace_back(range.has("from") ? range.integer("from") : -kEveryLane,
                                      range.has("to") ? range.integer("to") : kEveryLane);
  for (const Element& one : element.all("EntityRef"))
    condition.others.push_back(context.entity(one));
  const bool is_everyone = condition.others.empty();
  for (std::size_t i = 0; is_everyone && i < context.story->entities.size(); ++i)
    condition.others.push_back(static_cast<EntityId>(i));
}

void read_by_entity(const Element& element, Context& context, Condition& condition) {
  const std::string_view name = element.name();
  if (read_own_state(element, context, condition)) return;
  if (name == "RelativeClearanceCondition") return read_clearance(element, context, condition);
  condition.measure = read_measure(element, Measure::Way::kStraight);
  if (name == "CollisionCondition") {
    condition.kind = kCollision;
    condition.others = read_collision(element.choice(), context);
  } else if (name == "ReachPositionCondition") {
    condition.kind = kDistance;
    condition.rule = Rule::kAtMost;
    condition.limit = element.number("tolerance");
    condition.position = read_position(element.child("Position"), context);
  } else if (name == "DistanceCondition") {
    read_limit(element, kDistance, condition);
    condition.position = read_position(element.child("Position"), context);
  } else if (name == "TimeToCollisionCondition") {
    read_limit(element, kTimeToCollision, condition);
    const Element target = element.child("TimeToCollisionConditionTarget").choice();
    if (target.name() == "EntityRef") {
      condition.others = {context.entity(target)};
    } else {
      condition.position = read_position(target, context);
    }
  } else if (name == "RelativeDistanceCondition" || name == "TimeHeadwayCondition") {
    read_limit(element, name == "TimeHeadwayCondition" ? kHeadway : kDistance, condition);
    condition.others = {context.entity(element)};
  } else if (name == "RelativeSpeedCondition") {
    read_limit(element, kSpeed, condition);
    condition.others = {context.entity(element)};
  } else {
    element.refuse();
  }
}

Condition read_condition(const Element& element, Context& context) {
  Condition condition;
  condition.delay = element.has("delay") ? to_ticks(element.size("delay")) : 0;
  condition.latches = context.is_carla;
  if (element.has("conditionEdge") && !context.is_carla)
    condition.edge = element.word<Condition::Edge>(
        "conditionEdge", {"none", "rising", "falling", "risingOrFalling"});
  const Element kind = element.choice();
  if (kind.name() == "ByValueCondition") {
    read_by_value(kind.choice(), context, condition);
    return condition;
  }
  if (kind.name() != "ByEntityCondition") kind.refuse();
  const Element subjects = kind.child("TriggeringEntities");
  condition.needs_all = subjects.word<bool>("triggeringEntitiesRule", {"any", "all"});
  for (const Element& one : subjects.all("EntityRef"))
    condition.subjects.push_back(context.entity(one));
  if (condition.subjects.empty()) subjects.fail("names nobody");
  read_by_entity(kind.child("EntityCondition").choice(), context, condition);
  return condition;
}

/// Whether a name such as "act::event" fits a part: each name before the last is of a parent.
bool is_called(const Story& story, PartId id, std::string_view name) {
  for (std::optional<PartId> at = id; at; at = story.parts[*at].parent) {
    const std::string& own = story.parts[*at].name;
    if (name == own) return true;
    if (name.ends_with("::" + own)) {
      name.remove_suffix(own.size() + 2);
    } else if (at == id) {
      return false;
    }
  }
  return false;
}

}  // namespace

Trigger read_trigger(const std::optional<Element>& trigger, Context& context) {
  Trigger groups;
  for (const Element& group : trigger ? trigger->all("ConditionGroup") : std::vector<Element>()) {
    std::vector<ConditionId> all;
    for (const Element& element : group.all("Condition")) {
      if (element.xml().text("name").starts_with("criteria_") && context.is_carla) {
        element.ignore();
        element.note("is one of CARLA's criteria, whose place the referee takes");
      } else {
        all.push_back(context.story->conditions.add(read_condition(element, context)));
      }
    }
    if (!all.empty()) groups.push_back(std::move(all));
  }
  return groups;
}

void resolve_cues(Context& context) {
  Story& story = *context.story;
  for (const auto& [condition, element] : context.cues) {
    const auto kind = element.word<Part::Kind>(
        "storyboardElementType", {"story", "act", "maneuverGroup", "maneuver", "event", "action"});
    const std::string name = element.text("storyboardElementRef");
    std::vector<PartId> found;
    for (std::size_t i = 0; i < story.parts.size(); ++i) {
      const auto id = static_cast<PartId>(i);
      if (story.parts[id].kind == kind && is_called(story, id, name)) found.push_back(id);
    }
    if (found.empty())
      element.fail(
          fmt::format("there is no {} {}", element.text("storyboardElementType"), quote(name)));
    // A catalog's maneuver has the same names each time it is used, and means its own.
    const auto is_before = [&, id = condition](PartId part) {
      return story.parts[part].first_condition <= id;
    };
    const auto after = std::partition_point(found.begin(), found.end(), is_before);
    story.conditions[condition].part = after == found.begin() ? found.front() : *(after - 1);
  }
}

}  // namespace fourway::sim::openscenario
