#pragma once

#include "autonomy/planner/situation.h"

namespace fourway::autonomy {

/// The fastest that a bend may be taken, by the driver's comfort and by how fast the steering can
/// follow. `curvature_per_m2` is how quickly the curvature changes along the way.
double bend_speed_mps(const Briefing& briefing, const Handling& handling, double curvature_per_m,
                      double curvature_per_m2);

/// The most that the car may do while its wheels have `late_s` to go to where they should be.
double catching_up_mps(double late_s);

/// The nearest curvature that the steering's lock allows.
double clamp_to_lock(const Situation& situation, double curvature_per_m);

/// How far the wheels have yet to turn to give `curvature_per_m`.
double steering_lag_rad(const Situation& situation, double curvature_per_m);

/// Steers `curvature_per_m`, as far as the lock allows, and slows while the wheels are catching up.
void steer(const Situation& situation, double curvature_per_m, Controls& controls);

/// The steering laws take a car to go where it points. In a bend its rear tyres slip, by m a / C
/// for the mass m on them, and it would run wide. This is the pose of a car without slip that has
/// the same front axle and goes the same way.
Pose pose_without_slip(const hal::VehicleProfile& vehicle, const Odometry& odometry);

}  // namespace fourway::autonomy
