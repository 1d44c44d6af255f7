#include "autonomy/stack.h"

#include "autonomy/art2007/intruders.h"

namespace fourway::autonomy {
namespace {

/// Stuck steering is asked for this much, so that it shows when it is free again.
constexpr double kProbeCurvaturePerM = 0.02;

}  // namespace

Stack::Stack(std::shared_ptr<const Briefing> briefing)
    : briefing_(std::move(briefing)),
      perception_(*briefing_),
      commander_(*briefing_),
      pilot_(briefing_->vehicle, briefing_->driver) {
  if (briefing_->driver.strategies.observers == DriverProfile::Observers::kObjectTracks)
    observers_ = TrackObservers{};
}

void Stack::perceive(const hal::SensorFrame& frame) {
  take_in(frame);
  if (perception_.has_fix()) commander_.keep_up_with_another(perception_.odometry(), now_);
}

void Stack::take_in(const hal::SensorFrame& frame) {
  perception_.update(frame, now_);
  health_.update(frame, perception_.localizer(), command_, now_);
}

hal::Command Stack::obey(const Setpoint& setpoint) {
  setpoint_ = setpoint;
  return obey(pilot_.step(setpoint_, perception_.odometry()));
}

hal::Command Stack::obey(const hal::Command& command) {
  obeys_another_ = true;
  ++now_;
  return command_ = command;
}

hal::Command Stack::step(const hal::SensorFrame& frame) {
  take_in(frame);
  // The observers measure along the route, so the commander first finds the car's place on it.
  if (perception_.has_fix()) commander_.update(perception_.odometry(), now_);
  if (perception_.has_new_sweep()) {
    const ObserverContext context{briefing_.get(), &perception_, &commander_.route(),
                                  &navigator_.intent(), now_};
    observations_ =
        std::visit([&](auto& observers) { return observers.observe(context); }, observers_);
    if (!commander_.route().path.empty()) observations_.intruder_m = find_intruder_m(context);
  }
  setpoint_ = navigator_.step({briefing_.get(), &perception_, &observations_, &commander_,
                               frame.run_switch.value, health_.safe_speed_mps(), now_});
  const Odometry& odometry = perception_.odometry();
  if (health_.is_steering_stuck() && odometry.is_at_rest())
    setpoint_.curvature_per_m =
        -std::copysign(kProbeCurvaturePerM, odometry.actuators.steering_rad);
  ++now_;
  return command_ = pilot_.step(setpoint_, odometry);
}

}  // namespace fourway::autonomy
