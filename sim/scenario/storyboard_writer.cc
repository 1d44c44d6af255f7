#include "sim/scenario/storyboard_writer.h"

#include <algorithm>

#include "sim/scenario/part_readers.h"
#include "sim/scenario/vocabulary.h"

namespace fourway::sim {

void StoryboardWriter::write_unless(std::string_view key, double value, double usual) {
  constexpr double kLeastWritten = 0.0005;
  if (std::abs(value - usual) >= kLeastWritten) json_.key(key).number(value, kDecimals);
}

void StoryboardWriter::write_if(std::string_view key, std::optional<double> value) {
  if (value) json_.key(key).number(*value, kDecimals);
}

void StoryboardWriter::write_place(const Place& place, std::string_view key) {
  json_.key(key).text(to_string(map_->nodes[place.node].id));
  write_unless("along_m", place.along_m, 0.0);
  write_unless("left_m", place.left_m, 0.0);
  write_unless("turn_deg", degrees(place.turn_rad), 0.0);
}

void StoryboardWriter::write_point(Vec2 point) {
  const Place place = Place::of(*map_, Pose{point});
  write_place({place.node, place.along_m, place.left_m});
}

void StoryboardWriter::write_points(std::string_view key, const std::vector<Vec2>& points) {
  write_objects(key, points, [&](Vec2 point) { write_point(point); });
}

bool StoryboardWriter::exists(Who who) const {
  const auto has = [&](const auto& plans) {
    return std::any_of(plans.begin(), plans.end(),
                       [&](const auto& plan) { return plan.name == who; });
  };
  return !who || has(scenario_->obstacles) || has(scenario_->cars) || has(scenario_->robots) ||
         has(scenario_->lights);
}

void StoryboardWriter::write_who(std::string_view key, Who who) {
  if (who) json_.key(key).text(scenario_->names[index_of(*who)]);
}

void StoryboardWriter::write_condition(const Condition& condition) {
  using Kind = Condition::Kind;
  const std::vector<Event>& events = scenario_->events;
  const bool has_event =
      condition.event.empty() || std::any_of(events.begin(), events.end(), [&](const Event& event) {
        return event.name == condition.event;
      });
  if (!exists(condition.who) || !exists(condition.to) || !has_event) {
    json_.key("time_s").number(kTimeLimitsS.high, 0);
    return;
  }
  const std::string_view key = word_for(condition.kind, kConditionWords);
  if (condition.kind == Kind::kTime) {
    json_.key(key).number(to_seconds(condition.tick), 2);
  } else if (condition.kind == Kind::kNear || condition.kind == Kind::kStoppedAt) {
    write_place(Place::of(*map_, condition.place), key);
    json_.key("within_m").number(condition.limit, kDecimals);
    if (condition.visit > 1) json_.key("visit").integer(condition.visit);
  } else if (!condition.event.empty()) {
    json_.key(key).text(condition.event);
  } else if (condition.kind == Kind::kNot) {
    json_.key(key).begin_object();
    write_condition(condition.parts.front());
    json_.end_object();
  } else if (!condition.parts.empty()) {
    write_objects(key, condition.parts, [&](const Condition& part) { write_condition(part); });
  } else {
    json_.key(key).number(condition.limit, kDecimals);
  }
  write_who("who", condition.who);
  write_who("to", condition.to);
  write_unless("delay_s", to_seconds(condition.delay), 0.0);
}

void StoryboardWriter::write_time(const Event& event) {
  json_.key("when").begin_object();
  write_condition(event.when);
  json_.end_object();
  write_unless("delay_s", to_seconds(event.delay), 0.0);
}

void StoryboardWriter::write(const manoeuvre::SetSpeed& change) {
  write_if("speed_mps", change.speed_mps);
  write_if("rate_mps2", change.rate_mps2);
}

void StoryboardWriter::write(const manoeuvre::MoveOver& move) {
  if (move.lane) json_.key("side").text(word_for(*move.lane, kSideWords));
  if (!move.lane) write_if("left_m", move.left_m);
  write_if("over_s", move.over_s);
  json_.key("signal").boolean(move.is_signalled);
}

void StoryboardWriter::write(const manoeuvre::FollowPath& path) {
  write_points("through", path.through);
  if (path.through.empty()) write_if("distance_m", path.distance_m);
  write_if("speed_mps", path.speed_mps);
  json_.key("then").text(word_for(path.then, kRouteEndWords));
}

void StoryboardWriter::write(const manoeuvre::Arrive& meeting) {
  for (const auto& [key, point] :
       {std::pair{"place", meeting.place}, {"their_place", meeting.their_place}}) {
    json_.key(key).begin_object();
    write_point(point);
    json_.end_object();
  }
  write_who("with", meeting.with);
  write_if("speed_mps", meeting.speed_mps);
  write_if("hold_s", meeting.hold_s);
}

void StoryboardWriter::write_action(const Action& action) {
  json_.key("action").text(word_for(Verb{action.kind, action.order}, kActionWords));
  if (action.has_target()) write_who("name", action.target);
  if (action.is_manoeuvre()) std::visit([&](const auto& what) { write(what); }, action.manoeuvre);
}

bool StoryboardWriter::can_be_written(const Action& action) const {
  const auto* const meeting = std::get_if<manoeuvre::Arrive>(&action.manoeuvre);
  return !action.is_of_fault() && (!action.has_target() || exists(action.target)) &&
         (meeting == nullptr || exists(meeting->with));
}

void StoryboardWriter::write_events() {
  std::vector<Event> events = scenario_->events;
  for (Event& event : events)
    std::erase_if(event.actions, [&](const Action& action) { return !can_be_written(action); });
  std::erase_if(events,
                [](const Event& event) { return event.actions.empty() && event.name.empty(); });
  write_objects("events", events, [&](const Event& event) {
    if (!event.name.empty()) json_.key("name").text(event.name);
    write_time(event);
    if (event.times > 1) json_.key("times").integer(event.times);
    write_objects("do", event.actions, [&](const Action& action) { write_action(action); });
    if (event.actions.empty()) json_.key("do").begin_array().end_array();
  });
}

}  // namespace fourway::sim
