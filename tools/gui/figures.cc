#include "tools/gui/figures.h"

#include <algorithm>

#include "tools/run/session.h"

namespace fourway::gui {
namespace {

constexpr double kLitBrake = 0.03;
constexpr double kLitBrakingMps2 = 0.4;
constexpr double kSignalAheadM = 25.0;

Figure robot_figure(const sim::Body& body, const hal::ActuatorFeedback& actuators,
                    hal::Signal signal) {
  return {body, actuators.steering_rad, signal, actuators.brake > kLitBrake,
          actuators.gear == hal::Gear::kReverse};
}

Figure human_figure(const sim::Human& human) {
  const bool has_stalled =
      human.order == sim::Order::kStall || human.order == sim::Order::kBrakeHard;
  const Turn turn = human.path.turn_within(human.station_m, human.bumper_m() + kSignalAheadM);
  return {human.as_body(),
          angle_between(human.pose.direction, human.path.pose_at(human.station_m).direction),
          has_stalled ? hal::Signal::kHazard : hal::signal_for(turn),
          human.acceleration_mps2 < -kLitBrakingMps2 || human.speed_mps < sim::kAtRestMps};
}

}  // namespace

std::vector<Figure> figures_of(const sim::World& world, std::span<const sim::Body> before,
                               double lag) {
  std::vector<Figure> figures;
  for (const sim::Body& body : world.bodies()) {
    if (body.kind != sim::BodyKind::kRobot) break;
    const sim::Robot& robot = world.robot(body.id);
    const sim::Actuators& now = robot.car.actuators;
    figures.push_back(robot_figure(body, {now.throttle, now.brake, now.steering_rad, now.gear},
                                   robot.command.signal));
  }
  for (const sim::Human& human : world.traffic().humans()) figures.push_back(human_figure(human));
  for (const sim::Body& body : world.bodies().subspan(figures.size())) {
    const sim::HandCar* car = world.traffic().hand_car(body.id);
    figures.push_back(car == nullptr ? Figure{body}
                                     : Figure{body, car->steering_rad(), hal::Signal::kNone,
                                              car->is_braking(), body.speed_mps < 0.0});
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
  return robot_figure(tools::believed_body(stack), stack.perception().odometry().actuators,
                      stack.command().signal);
}

}  // namespace fourway::gui
