#include "tools/gui/scene/figures.h"

#include <algorithm>

#include "tools/session/session.h"

namespace fourway::gui {

std::vector<Figure> figures_of(const sim::World& world, std::span<const sim::Body> before,
                               double lag) {
  constexpr double kWheelbaseInHalfLengths = 1.1;
  std::vector<Figure> figures;
  for (const sim::Body& body : world.bodies()) {
    Figure& figure = figures.emplace_back(
        Figure{body,
               portable::atan(kWheelbaseInHalfLengths * body.footprint.half_length_m *
                              body.curvature_per_m),
               body.speed_mps < 0.0});
    if (body.kind == sim::BodyKind::kRobot)
      figure.is_reversing = world.robot(body.id).car.actuators.gear == hal::Gear::kReverse;
    if (const sim::HandCar* car = world.traffic().hand_car(body.id))
      figure.steering_rad = car->steering_rad();
  }
  for (std::size_t i = 0; i < std::min(figures.size(), before.size()); ++i) {
    if (before[i].id != figures[i].body.id) continue;
    Pose& pose = figures[i].body.footprint.centre;
    const Pose& was = before[i].footprint.centre;
    pose = {mix(pose.position, was.position, lag), unit(mix(pose.direction, was.direction, lag))};
  }
  return figures;
}

Figure figure_of(const autonomy::Stack& stack) {
  const hal::ActuatorFeedback& actuators = stack.perception().odometry().actuators;
  sim::Body body = tools::believed_body(stack);
  body.signal = stack.command().signal;
  body.has_brake_lights_on = actuators.brake > sim::kLitBrake;
  return {body, actuators.steering_rad, actuators.gear == hal::Gear::kReverse};
}

}  // namespace fourway::gui
