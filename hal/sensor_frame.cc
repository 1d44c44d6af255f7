#include "hal/sensor_frame.h"

#include <type_traits>

namespace fourway::hal {

static_assert(std::has_unique_object_representations_v<VelodyneBlock>, "it is hashed as bytes");

void SensorFrame::hash_into(Hasher& hasher) const {
  hasher.add(velodyne.age_s, navigation.age_s, actuators.age_s, run_switch.age_s);
  if (velodyne.is_new) hasher.add_bytes(std::as_bytes(std::span(*velodyne.value)));
  for (const Reading<SickScan>& sick : sicks) {
    hasher.add(sick.age_s);
    if (sick.is_new) hasher.add_bytes(std::as_bytes(std::span(sick.value.ranges)));
  }
  const NavigationFix& fix = navigation.value;
  hasher.add(fix.place.lat_deg, fix.place.lon_deg, fix.heading_deg, fix.north_mps, fix.east_mps,
             fix.yaw_rate_dps, fix.position_sigma_m, fix.roll_deg, fix.pitch_deg, velodyne_turn_s);
  const ActuatorFeedback& feedback = actuators.value;
  hasher.add(feedback.throttle, feedback.brake, feedback.steering_rad, feedback.gear,
             run_switch.value);
  for (const Reading<Picture>& picture : cameras) {
    if (picture.age_s < kInfinity) hasher.add(picture.age_s);
    if (picture.is_new) hasher.add_bytes(std::as_bytes(picture.value->pixels()));
  }
  for (const Aspect aspect : lights.value) hasher.add(aspect.ball, aspect.arrow);
}

bool NavigationFix::is_plausible() const {
  constexpr double kTurnDeg = 360.0;
  constexpr double kFastestMps = 100.0;
  const auto is_within = [](double value, double largest) { return std::abs(value) <= largest; };
  return is_within(place.lat_deg, kTurnDeg / 4.0) && is_within(place.lon_deg, kTurnDeg) &&
         is_within(heading_deg, kTurnDeg) && is_within(north_mps, kFastestMps) &&
         is_within(east_mps, kFastestMps) && is_within(yaw_rate_dps, kTurnDeg) &&
         is_within(position_sigma_m, kWorstSigmaM) && is_within(roll_deg, kTurnDeg / 4.0) &&
         is_within(pitch_deg, kTurnDeg / 4.0);
}

}  // namespace fourway::hal
