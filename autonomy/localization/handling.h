#pragma once

#include "hal/vehicle_profile.h"

namespace fourway::autonomy {

/// How the car has been found to differ from its profile.
struct Handling {
  /// What each pedal does, over what the profile says that it does.
  double brake_ratio = 1.0;
  double engine_ratio = 1.0;
  /// Near straight ahead the wheels turn by this fraction more than the steering reports. Full lock
  /// is a fixed stop, so the error fades towards it.
  double steering_error = 0.0;
  /// How fast the steering turns, over the profile's rate. It is never counted on to be faster.
  double steering_rate_ratio = 1.0;

  [[nodiscard]] double steering_rate_radps(const hal::VehicleProfile& vehicle) const {
    return vehicle.steering.rate_radps * steering_rate_ratio;
  }
  [[nodiscard]] double wheels_rad(double reported_rad, double limit_rad) const {
    return reported_rad * (1.0 + steering_error * (1.0 - std::abs(reported_rad) / limit_rad));
  }
  /// The inverse of that.
  [[nodiscard]] double reported_rad(double wanted_rad, double limit_rad) const;
};

/// The acceleration on the flat with neither pedal down.
double coasting_mps2(const hal::VehicleProfile& vehicle, double speed_mps);

/// The same with the throttle as far down as it may go, on a slope that falls by `pitch_rad`.
double most_acceleration_mps2(const hal::VehicleProfile& vehicle, const Handling& handling,
                              double speed_mps, double pitch_rad);

/// Learns the handling from what the car does.
///
/// In: each cycle's measured motion, and the actuators' positions. Out: a `Handling`.
/// Each error e is a scalar Kalman filter on y = e x, where x is what the profile expects of an
/// actuator and y is what the car did beyond that. Errors wander, so a brake that fades is
/// followed. A pedal is judged only while the other is up and the car rolls forwards, and the
/// steering's rate only while it lags far behind what it is asked for.
class HandlingEstimator {
 public:
  struct Motion {
    double speed_mps = 0.0;
    double yaw_rate_radps = 0.0;
    double pitch_rad = 0.0;
    hal::ActuatorFeedback actuators;
  };

  /// The two are `step_s` apart.
  void update(const hal::VehicleProfile& vehicle, const Motion& before, const Motion& now,
              double step_s);
  /// Call once a tick, with the steering's reported angle and the last one that it was asked for.
  void watch_steering(const hal::VehicleProfile& vehicle, double reported_rad, double asked_rad);
  [[nodiscard]] Handling handling() const;

 private:
  class Error {
   public:
    void measure(double expected, double beyond, double sigma);
    /// An error that the model's own roughness could explain counts as none.
    [[nodiscard]] double value() const;

   private:
    double mean_ = 0.0;
    double variance_ = 0.04;
  };

  void judge_pedals(const hal::VehicleProfile& vehicle, const Motion& before, const Motion& now,
                    double step_s);
  void judge_steering(const hal::VehicleProfile& vehicle, const Motion& before, const Motion& now,
                      double step_s);

  Error brake_;
  Error engine_;
  Error steering_;
  Error steering_rate_;
  double last_reported_rad_ = 0.0;
  /// For how long the steering has been far behind, with the sign of the way that it has to go.
  Tick behind_ticks_ = 0;
};

}  // namespace fourway::autonomy
