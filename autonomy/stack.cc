#include "autonomy/stack.h"

#include "autonomy/model/model_builder.h"

namespace fourway::autonomy {
namespace {

/// Stuck steering is asked for this much, so that it shows when it is free again.
constexpr double kProbeCurvaturePerM = 0.02;

}  // namespace

Stack::Stack(const Stack& other) = default;
Stack::Stack(Stack&& other) noexcept = default;
Stack& Stack::operator=(const Stack& other) = default;
Stack& Stack::operator=(Stack&& other) noexcept = default;
Stack::~Stack() = default;

Stack::Stack(std::shared_ptr<const Briefing> briefing)
    : briefing_(std::move(briefing)),
      believed_(briefing_),
      perception_(*briefing_),
      commander_(*briefing_),
      pilot_(briefing_->vehicle, briefing_->driver) {
  if (briefing_->driver.strategies.observers == DriverProfile::Observers::kLaneTrackers)
    road_ = art2007::RoadStates{};
}

void Stack::locate(const hal::SensorFrame& frame) {
  perception_.note(command_);
  perception_.locate(frame, now_);
  keep_up_with_another();
}

void Stack::perceive(const hal::SensorFrame& frame) {
  take_in(frame);
  keep_up_with_another();
}

void Stack::keep_up_with_another() {
  if (perception_.has_fix()) commander_.keep_up_with_another(perception_.odometry(), now_);
  light_ahead_.update(believed_.briefing(), perception_, commander_.route());
}

void Stack::take_in(const hal::SensorFrame& frame) {
  perception_.note(command_);
  perception_.update(frame, now_);
  health_.update(frame, perception_.localizer(), command_, now_);
  correct_map();
}

void Stack::correct_map() {
  const std::optional<RoadSighting>& road = perception_.road();
  if (!road || road->tick != now_ || !briefing_->driver.strategies.corrects_map) return;
  believed_.update(*road);
  perception_.adopt(believed_.briefing(), believed_.filter().camera_yaw_rad());
  commander_.adopt(believed_.briefing(),
                   believed_.filter().sigma_along_m(perception_.odometry().pose));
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

void Stack::understand_sweep() {
  const Briefing& briefing = believed_.briefing();
  if (auto* paper = std::get_if<art2007::RoadStates>(&road_))
    return paper->observe(briefing, perception_, commander_.route(), now_);
  understand();
}

void Stack::understand() {
  if (!perception_.has_new_sweep()) return;
  const Briefing& briefing = believed_.briefing();
  model_ = build_world_model(briefing, perception_, commander_.route(), model_, now_);
  predictions_ = predict(briefing, model_);
}

void Stack::decide(const hal::SensorFrame& frame) {
  take_in(frame);
  if (road() != nullptr) commander_.put_lane_changes_last();
  // The route says which lanes to search for hidden traffic, so the commander comes first.
  if (perception_.has_fix()) commander_.update(perception_.odometry(), now_);
  if (perception_.has_new_sweep()) understand_sweep();
  light_ahead_.update(believed_.briefing(), perception_, commander_.route());
  setpoint_ =
      navigator_.step({&believed_.briefing(), &perception_, &model_, &predictions_, &commander_,
                       frame.run_switch.value, health_.safe_speed_mps(), now_, &light_ahead_},
                      std::visit([](RoadMachine& road) { return std::ref(road); }, road_));
  const Odometry& odometry = perception_.odometry();
  // A car that cannot steer may be anywhere by the end of a gentle stop.
  if (health_.gravest() == Diagnostic::kSteeringStuck && !odometry.is_at_rest())
    setpoint_.acceleration_mps2 = -kFullBrakeMps2;
  if (health_.is_steering_stuck() && odometry.is_at_rest())
    setpoint_.curvature_per_m =
        -std::copysign(kProbeCurvaturePerM, odometry.actuators.steering_rad);
}

hal::Command Stack::go_ahead() {
  obeys_another_ = false;
  ++now_;
  return command_ = pilot_.step(setpoint_, perception_.odometry());
}

}  // namespace fourway::autonomy
