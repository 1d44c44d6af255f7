#include "autonomy/prediction/intent.h"

namespace fourway::autonomy {
namespace {

/// Drivers vary their speed by choice, but seldom by this much at once.
constexpr double kSlowedFraction = 0.82;
/// Whoever cruises no faster than this need hardly slow for a turn, so its speed tells nothing.
constexpr double kLeastCruiseMps = 6.5;
constexpr double kTurnMps = 5.5;
constexpr double kSlowingForTurnMps2 = 1.4;
constexpr double kSpeedingUpMps2 = 0.4;
/// Slowing for a turn begins no further off.
constexpr double kTurnWithinM = 30.0;
/// Signalling does not either.
constexpr double kSignalledWithinM = 45.0;
/// The turns of one junction start within this distance of each other.
constexpr double kSameJunctionM = 25.0;
/// What would explain slowing lies this far along the way, and this near to it.
constexpr double kCauseWithinM = 40.0;
constexpr double kInTheWayM = 2.0;
constexpr double kCrossingM = 6.0;
/// A vehicle that is leaving the way, and is no further from it, was in it a moment ago.
constexpr double kJustLeftM = 15.0;
constexpr double kStraightCosine = 0.95;

/// How far to the side of a driver's way another can be, and still be why that driver is slow.
double holds_up_within_m(const Pose& driver, const Object& other) {
  const double outward_mps = cross(driver.direction, other.velocity_mps) *
                             std::copysign(1.0, driver.to_local(other.box.centre.position).y);
  if (other.kind == ObjectClass::kVehicle && outward_mps > other.speed_mps() / 2.0)
    return kJustLeftM;
  return other.is_moving() && other.lanes.empty() ? kCrossingM : kInTheWayM;
}

bool has_other_cause(const WorldModel& model, const Object& object, const PredictedPath& onward) {
  const Pose& start = onward.samples.front().pose;
  if (onward.ends_at_rest || onward.gives_way_from_m < kCauseWithinM) return true;
  for (const PathSample& sample : onward.samples) {
    if (sample.along_m < kCauseWithinM &&
        dot(sample.pose.direction, onward.samples[1].pose.direction) < kStraightCosine)
      return true;
  }
  return std::any_of(model.objects.begin(), model.objects.end(), [&](const Object& other) {
    const Vec2 local = start.to_local(other.box.centre.position);
    return &other != &object && local.x > 0.0 && local.x < kCauseWithinM &&
           std::abs(local.y) < holds_up_within_m(start, other) &&
           dot(other.velocity_mps, start.direction) < kSlowedFraction * object.cruise_mps;
  });
}

bool is_ready_to_turn(const Object& object, double turn_m) {
  return object.is_fresh && turn_m < kTurnWithinM && object.acceleration_mps2 < kSpeedingUpMps2 &&
         square(object.speed_mps()) <
             square(kTurnMps) + 2.0 * kSlowingForTurnMps2 * positive_part(turn_m);
}

bool has_slowed(const Object& object) {
  return object.cruise_mps > kLeastCruiseMps &&
         object.speed_mps() < kSlowedFraction * object.cruise_mps;
}

bool is_slowing_to_turn(const WorldModel& model, const Object& object, double turn_m,
                        const PredictedPath& onward) {
  return is_ready_to_turn(object, turn_m) && onward.samples.size() > 1 && has_slowed(object) &&
         !has_other_cause(model, object, onward);
}

bool is_signalled(const Object& object, const PredictedPath& path) {
  return path.turn_m < kSignalledWithinM && hal::signal_for(path.turn) == object.signal;
}

bool is_signal_believed(const Object& object, std::span<const PredictedPath> paths) {
  return (has_slowed(object) || object.speed_mps() < kLeastCruiseMps) &&
         std::any_of(paths.begin(), paths.end(), [&](const PredictedPath& path) {
           return is_signalled(object, path) && is_ready_to_turn(object, path.turn_m);
         });
}

}  // namespace

void mark_unlikely_paths(const WorldModel& model, const Object& object,
                         std::span<PredictedPath> paths) {
  if (is_signal_believed(object, paths)) {
    for (PredictedPath& path : paths) path.is_unlikely = !is_signalled(object, path);
    return;
  }
  double turn_m = kInfinity;
  for (const PredictedPath& path : paths) turn_m = std::min(turn_m, path.turn_m);
  for (PredictedPath& path : paths)
    path.is_unlikely =
        path.turn_m > turn_m + kSameJunctionM && is_slowing_to_turn(model, object, turn_m, path);
}

}  // namespace fourway::autonomy
