#pragma once

#include <span>

#include "sim/scenario/intervention.h"
#include "sim/scenario/scenario.h"
#include "sim/vehicle/car.h"

namespace fourway::sim {

/// What a person's controls ask of a robot's actuators.
hal::Command command_for(const HandControls& controls, const hal::VehicleProfile& profile,
                         const Car& car);

/// A human's car that a person at the window drives. It stops dead against all but a robot, since
/// only a robot's contacts are judged.
class HandCar {
 public:
  HandCar(const Body& body, const CarBody& shape, const CarPlan& plan);

  void set_controls(const HandControls& controls) { controls_ = controls; }
  /// `others` may include the car itself.
  void step(std::span<const Body> others);

  [[nodiscard]] const CarPlan& plan() const { return *plan_; }
  [[nodiscard]] Pose front_axle() const { return pose_.advanced(shape_.wheelbase_m); }
  [[nodiscard]] double steering_rad() const { return steering_rad_; }
  [[nodiscard]] bool is_braking() const { return controls_.pedal * speed_mps_ < 0.0; }
  [[nodiscard]] Body as_body() const {
    return {id_,
            BodyKind::kHuman,
            shape_.footprint(pose_),
            0.0,
            shape_.height_m,
            speed_mps_,
            hal::Signal::kNone,
            plan_->type,
            is_braking()};
  }
  void hash_into(Hasher& hasher) const { hasher.add(pose_, speed_mps_, steering_rad_); }

 private:
  BodyId id_;
  const CarPlan* plan_;
  CarBody shape_;
  Pose pose_;
  double speed_mps_;
  double steering_rad_ = 0.0;
  HandControls controls_;
};

}  // namespace fourway::sim
