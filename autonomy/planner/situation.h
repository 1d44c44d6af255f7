#pragma once

#include "autonomy/commander/route_plan.h"
#include "autonomy/perception/perception.h"
#include "autonomy/planner/light_ahead.h"
#include "autonomy/planner/speed_governor.h"

namespace fourway::autonomy {

struct Sweep;

/// What a behaviour has to go on in one cycle.
struct Situation {
  const Briefing* briefing = nullptr;
  const Perception* perception = nullptr;
  const RoutePlan* route = nullptr;
  /// Counts only the cycles in which the car was let run, so that timers stop during a pause and at
  /// a red light.
  Tick now = 0;
  const LightAhead* light = nullptr;

  [[nodiscard]] const Aspects& aspects() const { return perception->lights().aspects(); }
  [[nodiscard]] LineOrder order_at(const HoldLine& line) const {
    return light->order_at(line, aspects());
  }
  [[nodiscard]] const RoadMap& map() const { return *briefing->map; }
  [[nodiscard]] const CarBody& body() const { return briefing->vehicle.body; }
  [[nodiscard]] const DriverProfile& driver() const { return briefing->driver; }
  [[nodiscard]] const Odometry& odometry() const { return perception->odometry(); }
  [[nodiscard]] const FusionGrid& grid() const { return perception->grid(); }
};

/// What a behaviour decides.
struct Controls {
  explicit Controls(const Situation& situation)
      : speed(situation.driver().speed, situation.odometry().speed_mps),
        curvature_per_m(
            situation.body().curvature_per_m(situation.odometry().actuators.steering_rad)) {}

  SpeedGovernor speed;
  /// The wheels stay as they are unless a behaviour steers.
  double curvature_per_m;
  /// The ground that the car will cover, if the behaviour has worked that out.
  std::shared_ptr<const Sweep> sweep;
  /// Whether the car is on its way to the verge, where it must not be stopped short.
  bool is_evading = false;
  hal::Gear gear = hal::Gear::kDrive;
  hal::Signal signal = hal::Signal::kNone;
};

}  // namespace fourway::autonomy
