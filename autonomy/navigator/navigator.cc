#include "autonomy/navigator/navigator.h"

#include "autonomy/navigator/collision_course.h"
#include "autonomy/planner/safety.h"
#include "common/math/check.h"

namespace fourway::autonomy {
namespace {

/// A paused car that has been moved this far is not where its state supposes.
constexpr double kMovedM = 2.0;
constexpr Tick kQuietTicks = to_ticks(20.0);

/// At the line, or behind something that may be the queue for it.
bool stands_for_light(const Navigator::Inputs& inputs, Reason reason) {
  const std::optional<HoldLine>& line = inputs.light->line();
  return line && inputs.perception->odometry().is_at_rest() &&
         (reason == Reason::kLight || reason == Reason::kCarAhead || reason == Reason::kObstacle) &&
         inputs.light->order_at(*line, inputs.perception->lights().aspects()) ==
             LineOrder::kWaitForGreen;
}

}  // namespace

void Navigator::go(Next next) {
  FOURWAY_CHECK(is_transition(name_, next.name));
  name_ = next.name;
  state_ = std::move(next.state);
}

void Navigator::choose_mode(const Inputs& inputs) {
  if (mode_ == Mode::kDisabled || inputs.run_switch == hal::RunSwitch::kDisable) {
    mode_ = Mode::kDisabled;
    reason_ = Reason::kDisabled;
  } else if (!error_.empty() && inputs.run_switch == hal::RunSwitch::kRun) {
    mode_ = Mode::kError;
    reason_ = Reason::kError;
  } else if (inputs.commander->is_mission_complete()) {
    mode_ = Mode::kDone;
    reason_ = Reason::kMissionComplete;
  } else if (inputs.run_switch == hal::RunSwitch::kPause || inputs.safe_speed_mps == 0.0) {
    mode_ = Mode::kPause;
    reason_ = inputs.safe_speed_mps == 0.0 ? Reason::kDeviceFault : Reason::kPaused;
  } else {
    mode_ = Mode::kRun;
  }

  const Odometry& odometry = inputs.perception->odometry();
  // Whoever pauses the car may have put right what was wrong.
  if (mode_ == Mode::kPause) error_.clear();
  if (mode_ == Mode::kPause && !paused_at_ && odometry.is_at_rest()) paused_at_ = odometry.pose;
  if (mode_ == Mode::kRun && paused_at_) {
    if (distance(paused_at_->position, odometry.pose.position) > kMovedM) {
      inputs.commander->replan(odometry);
      go(start_over());
    }
    paused_at_.reset();
  }
}

Navigator::Next Navigator::resume_lanes(Cycle& cycle, RoadMachine& road) const {
  if (cycle.route().path.empty()) return start_over();
  road.start(cycle);
  return {State::kFollow, OnLanes{}};
}

Navigator::Next Navigator::depart(const Cycle& cycle, Departure departure) const {
  if (departure.task)
    return {departure.to, CrossCountry{{cycle.situation.driver(), *std::move(departure.task)}}};
  if (departure.to == State::kUTurn) return {departure.to, UTurn{}};
  if (departure.to == State::kZone) return {departure.to, InZone{}};
  FOURWAY_CHECK(departure.to == State::kInit);
  return start_over();
}

Navigator::Step Navigator::drive(OnLanes& /*on_lanes*/, Cycle& cycle, RoadMachine& road) const {
  if (cycle.route().path.empty()) {
    cycle.controls.speed.halt(Reason::kPlanning);
    return start_over();
  }
  std::optional<Departure> departure = road.drive(cycle);
  return departure ? depart(cycle, *std::move(departure)) : Next{road.state(), OnLanes{}};
}

void Navigator::run(Cycle& cycle, RoadMachine& road) {
  if (name_ != State::kInit && name_ != State::kBackOnTrack && !cycle.commander.has_route())
    go(start_over());
  if (Step next = watch_progress(cycle)) go(*std::move(next));
  if (Step next = std::visit([&](auto& state) { return drive(state, cycle, road); }, state_))
    go(*std::move(next));
  was_blocked_ = cycle.is_at_rest() && cycle.situation.light->line() &&
                 (!is_on_lanes() || road.obstruction(cycle).is_blocked);
}

void Navigator::halt(Cycle& cycle, RoadMachine& road) {
  const Odometry& odometry = cycle.situation.odometry();
  Controls& controls = cycle.controls;
  if (odometry.speed_mps > 0.0 && is_on_lanes() && !cycle.route().path.empty()) {
    road.keep_lane(cycle);
    const Controls steered = std::exchange(controls, Controls(cycle.situation));
    controls.curvature_per_m = steered.curvature_per_m;
    controls.sweep = steered.sweep;
  }
  controls.speed.halt_within(square(odometry.speed_mps) / (2.0 * kHaltMps2), reason_);
  controls.gear = mode_ == Mode::kPause ? odometry.actuators.gear : hal::Gear::kPark;
  controls.signal = mode_ == Mode::kDone ? hal::Signal::kNone : hal::Signal::kHazard;
}

Setpoint Navigator::step(const Inputs& inputs, RoadMachine& road) {
  choose_mode(inputs);
  if (mode_ == Mode::kRun) {
    using Hold = RunningClock::Hold;
    const Hold at_red = was_blocked_ ? Hold::kBlockedAtRed : Hold::kAtRed;
    clock_.advance(inputs.perception->odometry().is_at_rest(),
                   stands_for_light(inputs, reason_) ? at_red : Hold::kNone);
  }
  const std::vector<Track>& tracks = inputs.perception->tracks();
  if (std::any_of(tracks.begin(), tracks.end(), std::mem_fn(&Track::is_moving)))
    traffic_seen_at_ = clock_.now();
  const Situation situation{inputs.briefing, inputs.perception, &inputs.commander->route(),
                            clock_.now(), inputs.light};
  Controls controls(situation);
  Cycle cycle{situation,
              *inputs.model,
              *inputs.predictions,
              controls,
              *inputs.commander,
              inputs.now,
              was_overruled_,
              traffic_seen_at_ && clock_.now() - *traffic_seen_at_ < kQuietTicks,
              progress_.stalled_s(State::kQueue)};
  if (mode_ == Mode::kRun) {
    controls.speed.limit(inputs.safe_speed_mps, Reason::kDeviceFault);
    try {
      run(cycle, road);
    } catch (const std::exception& error) {
      error_ = error.what();
      controls.speed.halt(Reason::kError);
      go(start_over());
    }
  } else {
    halt(cycle, road);
  }
  check_collision_courses(situation, *inputs.model, to_seconds(inputs.now - inputs.model->tick),
                          controls);
  check_safety(situation, controls);
  was_overruled_ = controls.speed.reason() == Reason::kSafety;
  if (mode_ == Mode::kRun) reason_ = controls.speed.reason();

  Setpoint setpoint{0.0, 0.0, controls.curvature_per_m, controls.gear, controls.signal};
  controls.speed.apply_to(setpoint);
  return setpoint;
}

FreePlan Navigator::free_plan() const {
  if (const auto* zone = std::get_if<InZone>(&state_); zone != nullptr && zone->visit)
    return zone->visit->plan();
  if (const auto* turn = std::get_if<UTurn>(&state_); turn != nullptr && turn->driver)
    return turn->driver->plan();
  const auto* way = std::get_if<CrossCountry>(&state_);
  return way != nullptr ? way->driver.plan() : FreePlan{};
}

void Navigator::hash_into(Hasher& hasher) const {
  hasher.add(mode_, name_, reason_, clock_.now());
  if (const auto* zone = std::get_if<InZone>(&state_)) hasher.add(zone->visit);
  if (const auto* turn = std::get_if<UTurn>(&state_)) hasher.add(turn->driver);
  if (const auto* way = std::get_if<CrossCountry>(&state_)) hasher.add(way->driver);
}

}  // namespace fourway::autonomy
