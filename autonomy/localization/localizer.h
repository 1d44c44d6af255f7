#pragma once

#include <array>
#include <optional>

#include "autonomy/localization/handling.h"
#include "hal/sensor_frame.h"

namespace fourway::autonomy {

/// The car's own state, in the map frame.
struct Odometry {
  Pose pose;
  /// Negative in reverse.
  double speed_mps = 0.0;
  double yaw_rate_radps = 0.0;
  /// The steering is the true angle of the wheels, as far as `handling` knows it.
  hal::ActuatorFeedback actuators;
  /// Of the body: right side down, and nose down.
  double roll_rad = 0.0;
  double pitch_rad = 0.0;
  Handling handling{};
  /// How far the pose has moved since the start, beyond what the velocity accounts for. The GPS's
  /// error has changed by this much.
  Vec2 slide_m{};

  /// Heights are counted from the rear axle's ground.
  [[nodiscard]] Frame3 frame() const { return Frame3::leaning(pose, 0.0, roll_rad, pitch_rad); }
  [[nodiscard]] bool is_at_rest() const {
    constexpr double kAtRestMps = 0.025;
    return std::abs(speed_mps) < kAtRestMps;
  }
};

/// Turns the Applanix solution into a pose on the map, and remembers the recent ones. The pose
/// does not follow a jump of the solution, and goes on by dead reckoning when there is none.
class Localizer {
 public:
  /// What the car was last told, against which its steering is judged.
  void note(const hal::Command& command) { asked_steering_rad_ = command.steering_rad; }
  void update(const hal::SensorFrame& frame, const Projection& projection,
              const hal::VehicleProfile& vehicle);

  [[nodiscard]] bool has_fix() const { return updates_ > 0; }
  [[nodiscard]] bool doubts_fix() const { return doubt_ticks_ > 0; }
  [[nodiscard]] const Odometry& odometry() const { return odometry_; }
  /// How the car was when a reading of this age was taken.
  [[nodiscard]] Odometry before(double age_s) const;

 private:
  void take_fix(const hal::SensorFrame& frame, const Projection& projection);
  void absorb_jump(const hal::SensorFrame& frame, Vec2 measured);
  void note_slide(const hal::SensorFrame& frame, const Projection& projection);
  void learn(const hal::SensorFrame& frame, const hal::VehicleProfile& vehicle);
  void reckon(const hal::VehicleProfile& vehicle);

  Odometry odometry_;
  HandlingEstimator estimator_;
  std::optional<double> asked_steering_rad_;
  /// As the last fix gave it, and how long ago that was measured.
  HandlingEstimator::Motion last_motion_;
  double last_motion_age_s_ = kInfinity;
  Vec2 last_position_;
  Vec2 last_velocity_mps_;
  /// By how much the solution is taken to be wrong.
  Vec2 jump_m_;
  Tick doubt_ticks_ = 0;
  double last_age_s_ = kInfinity;
  double last_sigma_m_ = 0.0;
  std::array<Odometry, kTicksPerSecond> history_{};
  std::size_t updates_ = 0;
};

}  // namespace fourway::autonomy
