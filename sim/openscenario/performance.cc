#include "sim/openscenario/performance.h"

#include <fmt/core.h>

#include <set>

#include "common/text/words.h"
#include "sim/openscenario/routes.h"

namespace fourway::sim::openscenario {
namespace {

template <typename Kind>
concept TakesTime =
    requires(const Kind& action, Task& task, Cast& cast) { step(action, task, cast); };

/// Whether it sets the speed, and whether it steers.
std::pair<bool, bool> domains_of(const Action& action) {
  if (const auto* const follow = std::get_if<action::Follow>(&action))
    return {follow->timing.has_value(), true};
  const auto* const keep = std::get_if<action::KeepDistance>(&action);
  const bool steers = std::holds_alternative<action::ChangeLane>(action) ||
                      std::holds_alternative<action::Offset>(action) ||
                      (keep != nullptr && keep->measure.way == Measure::Way::kLateral);
  return {!steers, steers};
}

bool step_task(const Action& action, Task& task, Cast& cast) {
  return std::visit(
      [&]<typename Kind>(const Kind& kind) {
        if constexpr (TakesTime<Kind>) return step(kind, task, cast);
        return true;
      },
      action);
}

void take_route(const action::TakeRoute& action, EntityId entity, Cast& cast) {
  std::vector<Spot> waypoints;
  if (action.is_from_here) waypoints.push_back(cast[entity].spot);
  for (const Position& position : action.waypoints) waypoints.push_back(cast.resolve(position));
  const std::optional<Route> route = find_route(cast.roads(), waypoints);
  cast[entity].route = route ? std::make_shared<const Route>(*route) : nullptr;
}

void note_since(std::optional<Tick>& since, bool is_so, Tick now) {
  since = is_so ? std::optional(since.value_or(now)) : std::nullopt;
}

}  // namespace

Performance::Performance(const Story& story, bool is_scripted)
    : story_(&story),
      cast_(story),
      parts_(story.parts.size()),
      memories_(story.conditions.size()),
      values_(story.values),
      is_scripted_(true) {
  // One that is added later is absent until then. One that is never placed stands at the origin.
  for (std::size_t i = 0; i < story.entities.size(); ++i)
    cast_[static_cast<EntityId>(i)].is_present = true;
  for (const Part& part : story.parts) {
    const auto* const teleport = std::get_if<action::Teleport>(&part.action);
    if (teleport != nullptr && teleport->adds) cast_[part.actors.front()].is_present = false;
  }
  for (const PartId id : story.init) {
    if (std::holds_alternative<action::Teleport>(story.parts[id].action))
      cast_[story.parts[id].actors.front()].is_present = true;
    start(id);
  }
  is_scripted_ = is_scripted;
  if (!story.hands_over_later) carry_out(action::Control{}, {}, story.ego);
  for (std::size_t i = 0; i < story.entities.size(); ++i) {
    const auto id = static_cast<EntityId>(i);
    note_motion(id, cast_[id]);
  }
  for (const PartId id : story.stories) direct(id);
  finish_tick();
}

template <typename Test>
void Performance::drop_tasks(Test test) {
  std::vector<PartId> parts;
  std::erase_if(tasks_, [&](const Task& task) {
    if (!test(task)) return false;
    parts.push_back(task.part);
    if (task.steers) let_go(task.entity, cast_);
    return true;
  });
  for (const PartId id : parts) end_if_done(id);
}

template <typename Kind>
void Performance::start_task(const Kind& action, Task task) {
  if (is_ego_driven_ && task.entity == story_->ego) return;
  std::tie(task.sets_speed, task.steers) = domains_of(story_->parts[task.part].action);
  drop_tasks([&](const Task& other) {
    return other.entity == task.entity &&
           ((other.sets_speed && task.sets_speed) || (other.steers && task.steers));
  });
  task.time_s = to_seconds(now_);
  if (!begin(action, task, cast_)) tasks_.push_back(task);
}

void Performance::start_action(PartId id) {
  const Part& part = story_->parts[id];
  if (const auto* const change = std::get_if<action::SetValue>(&part.action))
    return set_value(*change);
  std::set<EntityId> actors(part.actors.begin(), part.actors.end());
  if (part.actors_from) {
    const std::vector<EntityId>& more = parts_[*part.actors_from].triggered_by;
    actors.insert(more.begin(), more.end());
  }
  for (const EntityId entity : actors) carry_out(part.action, id, entity);
}

void Performance::put(EntityId entity, const Spot& spot) {
  drop_tasks([&](const Task& task) { return task.entity == entity && task.steers; });
  cast_.put(entity, spot);
  was_ego_moved_ = was_ego_moved_ || entity == story_->ego;
  moved_.push_back(entity);
  for (const EntityId trailer : story_->trailers) {
    if (story_->lead_of(trailer) == entity) cast_.tow(trailer, true);
  }
}

void Performance::carry_out(const Action& action, PartId id, EntityId entity) {
  const bool is_ego = entity == story_->ego;
  const auto is_its = [&](const Task& task) { return task.entity == entity; };
  Actor& actor = cast_[entity];
  if (const auto* const teleport = std::get_if<action::Teleport>(&action)) {
    put(entity, cast_.resolve(teleport->position));
    actor.is_present = actor.is_present || teleport->adds;
  } else if (std::holds_alternative<action::Delete>(action)) {
    drop_tasks(is_its);
    actor.is_present = false;
  } else if (const auto* const route = std::get_if<action::TakeRoute>(&action)) {
    take_route(*route, entity, cast_);
  } else if (const auto* const show = std::get_if<action::Show>(&action)) {
    actor.is_sensed = show->is_sensed;
  } else if (const auto* const indicate = std::get_if<action::Indicate>(&action)) {
    actor.signal = indicate->signal;
  } else if (const auto* const overrides = std::get_if<Overrides>(&action)) {
    if (is_ego) overrides_ = *overrides;
  } else if (const auto* const control = std::get_if<action::Control>(&action)) {
    if (!is_ego) return;
    is_ego_offered_ = control->is_active;
    is_ego_driven_ = is_ego_offered_ && !is_scripted_;
    if (is_ego_driven_) drop_tasks(is_its);
  } else if (actor.is_present) {
    std::visit(
        [&]<typename Kind>(const Kind& kind) {
          if constexpr (TakesTime<Kind>) start_task(kind, {id, entity});
        },
        action);
  }
}

void Performance::set_value(const action::SetValue& action) {
  using enum action::SetValue::How;
  std::string& value = values_.at(action.key);
  const double old = parse_number(value).value_or(0.0);
  const double operand = parse_number(action.value).value_or(0.0);
  value = action.how == kSet
              ? action.value
              : fmt::format("{}", action.how == kAdd ? old + operand : old * operand);
}

void Performance::step_tasks(bool steers) {
  std::vector<std::pair<PartId, EntityId>> done;
  for (Task& task : tasks_) {
    if (task.steers != steers) continue;
    task.has_moved = false;
    if (step_task(story_->parts[task.part].action, task, cast_))
      done.emplace_back(task.part, task.entity);
    if (task.has_moved) moved_.push_back(task.entity);
  }
  drop_tasks([&](const Task& task) {
    return std::count(done.begin(), done.end(), std::pair{task.part, task.entity}) > 0;
  });
}

void Performance::note_motion(EntityId id, const Actor& before) {
  Actor& actor = cast_[id];
  const double step_m = actor.speed_mps * kTickS;
  actor.acceleration_mps2 = (actor.speed_mps - before.speed_mps) / kTickS;
  actor.curvature_per_m =
      std::abs(actor.speed_mps) < kAtRestMps
          ? 0.0
          : cross(before.spot.pose.direction, actor.spot.pose.direction) / step_m;
  if (&before != &actor) actor.odometer_m += std::abs(step_m);
  note_since(actor.stands_since, std::abs(actor.speed_mps) < kAtRestMps, now_);
  note_since(actor.off_road_since, !actor.spot.on || !cast_.roads().is_on_road(*actor.spot.on),
             now_);
}

void Performance::step() {
  const Cast before = cast_;
  was_ego_moved_ = false;
  moved_.clear();
  for (const PartId story : story_->stories) direct(story);
  step_tasks(false);
  step_tasks(true);
  ++now_;
  for (std::size_t i = 0; i < story_->entities.size(); ++i) {
    const auto id = static_cast<EntityId>(i);
    Actor& actor = cast_[id];
    if (!actor.is_present || story_->entities[id].tractor || (is_ego_driven_ && id == story_->ego))
      continue;
    if (std::count(moved_.begin(), moved_.end(), id) > 0) {
      actor.at_end_since.reset();
    } else if (actor.speed_mps != 0.0) {
      note_since(actor.at_end_since, !cast_.advance(id, actor.speed_mps * kTickS), now_);
      if (actor.at_end_since) actor.speed_mps = 0.0;
    }
    note_motion(id, before[id]);
  }
}

void Performance::drive_ego(const Pose& pose, double speed_mps) {
  const Actor before = cast_[story_->ego];
  cast_.put(story_->ego, pose);
  cast_[story_->ego].speed_mps = speed_mps;
  note_motion(story_->ego, before);
}

void Performance::finish_tick() {
  for (const EntityId trailer : story_->trailers) {
    const Actor before = cast_[trailer];
    cast_.tow(trailer, now_ == 0);
    note_motion(trailer, before);
  }
  const std::vector<PartId>& stories = story_->stories;
  const auto has_acts = [&](PartId id) { return !story_->parts[id].children.empty(); };
  const auto is_complete = [&](PartId id) { return parts_[id].phase == Phase::kComplete; };
  // The standard would go on for ever without a trigger. A driver still has its road to drive.
  const bool is_told = story_->stop.empty() && !is_ego_driven_ &&
                       std::any_of(stories.begin(), stories.end(), has_acts) &&
                       std::all_of(stories.begin(), stories.end(), is_complete);
  has_ended_ = has_ended_ || is_told || fires(story_->stop, nullptr);
}

void Performance::hash_into(Hasher& hasher) const {
  for (std::size_t i = 0; i < story_->entities.size(); ++i) {
    const Actor& actor = cast_[static_cast<EntityId>(i)];
    hasher.add(actor.is_present, actor.spot.pose, actor.speed_mps);
  }
  for (const PartState& part : parts_) hasher.add(part.phase);
}

}  // namespace fourway::sim::openscenario
