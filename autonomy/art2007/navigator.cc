#include "autonomy/art2007/navigator.h"

#include "autonomy/planner/safety.h"
#include "common/math/check.h"

namespace fourway::autonomy {
namespace {

/// A paused car that has been moved this far is not where its state supposes.
constexpr double kMovedM = 2.0;
/// The first sweeps fill the fusion grid and settle the tracks.
constexpr double kLookFirstS = 0.5;
/// How firmly the car stops when it is told to, or has to.
constexpr double kHaltMps2 = 2.5;

}  // namespace

void Navigator::go(State next) {
  const State from = info_of(state_).is_on_route ? State::kFollow : state_;
  FOURWAY_CHECK(next == State::kInit || next == State::kReplan ||
                (next == from && next == State::kFollow) ||
                std::any_of(kTransitions.begin(), kTransitions.end(), [&](const Transition& known) {
                  return known.from == from && known.to == next;
                }));
  if (next != State::kWaitPass && next != State::kBackUp) has_backed_up_ = false;
  state_ = next;
  entered_ = timer_start_ = running_ticks_;
  backing_.reset();
  free_driver_.reset();
  visit_.reset();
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
      go(State::kInit);
    }
    paused_at_.reset();
  }
}

void Navigator::init(Cycle& cycle) {
  cycle.controls.speed.halt(cycle.commander.has_route() ? Reason::kPlanning : Reason::kNoRoute);
  if (!cycle.commander.has_route()) return find_track(cycle);
  if (!has_lasted(kLookFirstS)) return;
  if (!cycle.situation.route->path.empty()) {
    resume_lanes(cycle);
  } else {
    begin_manoeuvre(cycle);
  }
}

void Navigator::resume_lanes(Cycle& cycle) {
  if (cycle.situation.route->path.empty()) {
    go(State::kInit);
    return;
  }
  road_.keep_up_with(cycle.situation, true);
  go(State::kFollow);
}

void Navigator::run(Cycle& cycle) {
  if (state_ != State::kInit && state_ != State::kBackOnTrack && !cycle.commander.has_route())
    go(State::kInit);
  watch_progress(cycle);
  if (!cycle.situation.route->path.empty()) road_.keep_up_with(cycle.situation);
  switch (state_) {
    case State::kInit:
      return init(cycle);
    case State::kFollow:
    case State::kApproach:
    case State::kQueue:
    case State::kCross:
    case State::kPrepareChange:
    case State::kChange:
      return follow(cycle);
    case State::kWaitStop:
      return wait_stop(cycle);
    case State::kWaitCross:
      return wait_cross(cycle);
    case State::kWaitPass:
      return wait_pass(cycle);
    case State::kBackUp:
      return back_up(cycle);
    case State::kPass:
      return pass(cycle);
    case State::kOvertake:
      return overtake(cycle);
    case State::kAbort:
      return abort(cycle);
    case State::kRetreat:
      return retreat(cycle);
    case State::kEvade:
      return evade(cycle);
    case State::kBlock:
      return block(cycle);
    case State::kUTurn:
      return u_turn(cycle);
    case State::kZone:
      return zone(cycle);
    case State::kEscape:
    case State::kGlobalRecovery:
      return escape(cycle);
    case State::kReplan:
      return replan(cycle);
    case State::kBackOnTrack:
      return back_on_track(cycle);
  }
}

Setpoint Navigator::step(const Inputs& inputs) {
  choose_mode(inputs);
  if (mode_ == Mode::kRun) ++running_ticks_;
  const Situation situation{inputs.briefing, inputs.perception, inputs.observations,
                            &inputs.commander->route(), running_ticks_};
  Controls controls(situation);
  Cycle cycle{situation, controls, *inputs.commander, inputs.now};
  const Odometry& odometry = situation.odometry();
  if (mode_ == Mode::kRun) {
    controls.speed.limit(inputs.safe_speed_mps, Reason::kDeviceFault);
    try {
      run(cycle);
    } catch (const std::exception& error) {
      error_ = error.what();
      controls.speed.halt(Reason::kError);
      go(State::kInit);
    }
  } else {
    // A car that is stopping still keeps to its lane.
    if (odometry.speed_mps > 0.0 && !situation.route->path.empty() && !free_driver_ && !visit_ &&
        state_ != State::kInit) {
      Controls steering(situation);
      road_.drive(situation,
                  state_ == State::kPass || state_ == State::kOvertake || state_ == State::kAbort
                      ? Corridor::kHold
                      : Corridor::kOwnLane,
                  steering);
      controls.curvature_per_m = steering.curvature_per_m;
    }
    controls.speed.halt_within(square(odometry.speed_mps) / (2.0 * kHaltMps2), reason_);
    controls.gear = mode_ == Mode::kPause ? odometry.actuators.gear : hal::Gear::kPark;
    controls.signal = mode_ == Mode::kDone ? hal::Signal::kNone : hal::Signal::kHazard;
  }
  check_safety(situation, controls);
  is_overruled_ = controls.speed.reason() == Reason::kSafety;
  if (mode_ == Mode::kRun) reason_ = controls.speed.reason();
  Setpoint setpoint{0.0, 0.0, controls.curvature_per_m, controls.gear, controls.signal};
  controls.speed.apply_to(setpoint);
  return setpoint;
}

void Navigator::hash_into(Hasher& hasher) const {
  hasher.add(mode_, state_, reason_, entered_, timer_start_, road_, free_driver_, visit_);
}

}  // namespace fourway::autonomy
