#include "sim/openscenario/performance.h"

namespace fourway::sim::openscenario {

using enum Phase;

void Performance::pass(PartId id, Phase transition, Phase phase) {
  auto& [count, tick] = parts_[id].transitions[static_cast<std::size_t>(transition)];
  ++count;
  tick = now_;
  parts_[id].phase = phase;
}

void Performance::direct(PartId id) {
  const Part& part = story_->parts[id];
  if (parts_[id].phase == kStandby) try_to_start(id);
  if (parts_[id].phase != kRunning || part.kind == Part::Kind::kEvent) return;
  if (fires(part.stop, nullptr)) {
    stop(id);
    if (part.parent) end_if_done(*part.parent);
    return;
  }
  for (const PartId child : part.children) {
    if (parts_[id].phase == kRunning) direct(child);
  }
  end_if_done(id);
}

void Performance::try_to_start(PartId id) {
  const Part& part = story_->parts[id];
  parts_[id].triggered_by.clear();
  if (!part.start.empty() && !fires(part.start, &parts_[id].triggered_by)) return;
  if (part.priority != Part::Priority::kParallel) {
    for (const PartId other : story_->parts[part.parent.value()].children) {
      if (parts_[other].phase != kRunning) continue;
      if (part.priority == Part::Priority::kSkip) return pass(id, kSkipTransition, kStandby);
      stop(other);
    }
  }
  start(id);
}

void Performance::start(PartId id) {
  const Part& part = story_->parts[id];
  ++parts_[id].runs;
  pass(id, kStartTransition, kRunning);
  for (const PartId child : part.children) {
    parts_[child].phase = kStandby;
    parts_[child].runs = 0;
  }
  if (part.kind == Part::Kind::kAction) start_action(id);
  if (part.kind == Part::Kind::kEvent) {
    for (const PartId action : part.children) start(action);
  }
  if (part.kind >= Part::Kind::kEvent) end_if_done(id);
}

void Performance::end_if_done(PartId id) {
  const Part& part = story_->parts[id];
  if (parts_[id].phase != kRunning ||
      std::any_of(tasks_.begin(), tasks_.end(),
                  [&](const Task& task) { return task.part == id; }) ||
      std::any_of(part.children.begin(), part.children.end(),
                  [&](PartId child) { return parts_[child].phase != kComplete; }))
    return;
  pass(id, kEndTransition, parts_[id].runs < part.most_runs ? kStandby : kComplete);
  if (part.parent) end_if_done(*part.parent);
}

void Performance::stop(PartId id) {
  if (parts_[id].phase == kComplete) return;
  pass(id, kStopTransition, kComplete);
  for (const PartId child : story_->parts[id].children) stop(child);
  std::erase_if(tasks_, [&](const Task& task) {
    if (task.part == id && task.steers) let_go(task.entity, cast_);
    return task.part == id;
  });
}

}  // namespace fourway::sim::openscenario
