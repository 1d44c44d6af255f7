#include "autonomy/stack.h"

#include "autonomy/observers/intruders.h"

namespace fourway::autonomy {
namespace {

constexpr double kSilentS = 0.5;

}  // namespace

Stack::Stack(std::shared_ptr<const Briefing> briefing)
    : briefing_(std::move(briefing)),
      perception_(*briefing_),
      commander_(*briefing_),
      pilot_(briefing_->vehicle, briefing_->driver) {
  if (briefing_->driver.strategies.observers == DriverProfile::Observers::kObjectTracks)
    observers_ = TrackObservers{};
}

hal::Command Stack::step(const hal::SensorFrame& frame) {
  perception_.update(frame, now_);
  // The observers measure along the route, so the commander first finds the car's place on it.
  if (perception_.has_fix()) commander_.update(perception_.odometry(), now_);
  if (perception_.has_new_sweep()) {
    const Lookout lookout{briefing_.get(), &perception_, &commander_.course(), &navigator_.intent(),
                          now_};
    observations_ =
        std::visit([&](auto& observers) { return observers.observe(lookout); }, observers_);
    if (!commander_.course().path.empty()) observations_.intruder_m = find_intruder_m(lookout);
  }
  const bool is_fit = frame.navigation.age_s < kSilentS && frame.actuators.age_s < kSilentS &&
                      frame.velodyne.age_s < kSilentS && frame.run_switch.age_s < kSilentS;
  setpoint_ = navigator_.step({briefing_.get(), &perception_, &observations_, &commander_,
                               frame.run_switch.value, is_fit, kInfinity, now_});
  ++now_;
  return pilot_.step(setpoint_, perception_.odometry());
}

}  // namespace fourway::autonomy
