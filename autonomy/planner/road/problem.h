#pragma once

#include "autonomy/commander/route_plan.h"
#include "autonomy/planner/braking.h"
#include "autonomy/planner/road/goal.h"
#include "autonomy/prediction/prediction.h"

namespace fourway::autonomy {

/// All that one plan is made from.
struct Problem {
  const Briefing* briefing = nullptr;
  const RoutePlan* route = nullptr;
  const WorldModel* model = nullptr;
  const Predictions* predictions = nullptr;
  const Goal* goal = nullptr;

  [[nodiscard]] const CarBody& body() const { return briefing->vehicle.body; }
  [[nodiscard]] const DriverProfile& driver() const { return briefing->driver; }
  [[nodiscard]] double here_m() const { return route->front_axle_m; }
  [[nodiscard]] double speed_mps() const { return std::max(model->own.speed_mps, 0.0); }
  /// Of the lane that the front axle is on.
  [[nodiscard]] double speed_limit_mps() const {
    return briefing->mission.speed_limit_mps(route->path.lane_at(here_m()));
  }
  [[nodiscard]] Braking braking() const {
    return Braking(briefing->vehicle, model->own, model->own.actuators.brake);
  }
  /// The driver's usual acceleration, or what the engine gives on this slope if that is less.
  [[nodiscard]] double acceleration_mps2(double at_mps) const {
    constexpr double kLeastMps2 = 0.2;
    const double most_mps2 = most_acceleration_mps2(briefing->vehicle, model->own.handling, at_mps,
                                                    model->own.pitch_rad);
    return std::min(driver().speed.acceleration_mps2, std::max(most_mps2, kLeastMps2));
  }
  /// From the front axle back to the tail.
  [[nodiscard]] double tail_m() const { return body().length_m - body().front_overhang_m(); }
  /// 1 where the kerb is on the left, and -1 where it is on the right.
  [[nodiscard]] double kerb_sign() const { return leftward_sign(briefing->map->drive_on); }
};

}  // namespace fourway::autonomy
