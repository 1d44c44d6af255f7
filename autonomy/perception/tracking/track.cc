#include "autonomy/perception/tracking/track.h"

#include "autonomy/perception/tracking/clusters.h"
#include "autonomy/perception/tracking/faces.h"
#include "common/math/polygon.h"

namespace fourway::autonomy {
namespace {

/// Half the length and width that each class has until more of it has been seen.
constexpr Vec2 kLowHalfM{0.2, 0.2};
constexpr Vec2 kPersonHalfM{0.22, 0.22};
constexpr Vec2 kTwoWheelerHalfM{0.9, 0.3};
constexpr Vec2 kCarHalfM{2.2, 0.87};
constexpr Vec2 kLongVehicleHalfM{3.2, 1.15};
constexpr Vec2 kLargestCarHalfM{3.0, 1.1};
constexpr Vec2 kLargestHalfM{9.5, 1.3};
constexpr double kLongestTwoWheelerHalfM = 1.35;

/// Anything that shows wider than this is being seen from its side.
constexpr double kSideHalfM = 1.45;
/// The size grows by only this fraction of a larger sighting, since one may be two objects or a bad
/// fit. It shrinks by this fraction of a smaller one, so that such a mistake does not last.
constexpr double kGrowthFraction = 0.3;
constexpr double kShrinkFraction = 0.02;

constexpr double kVehicleSigmaMps2 = 3.0;
constexpr double kPersonSigmaMps2 = 1.5;
/// Each sweep's change of speed counts for this much of the acceleration.
constexpr double kAccelerationFraction = 0.25;
/// Until then the filter is still finding the speed, which is no acceleration.
constexpr int kSightingsForAcceleration = 8;

constexpr std::size_t kPointsToFit = 6;
/// Less of a slow vehicle than this says too little about the way that it points.
constexpr double kHalfToFitM = 1.2;
constexpr double kFitStepRad = radians(3.0);
constexpr int kFitSteps = 3;
constexpr double kMostSlipCosine = 0.85;
constexpr double kFarTurnFraction = 0.3;

constexpr double kFaceSigmaM = 0.1;
constexpr double kFaceSigmaPerM = 0.002;
constexpr double kHiddenFaceSigmaM = 0.8;
/// Ordinary braking never puts a car this far behind the filter.
constexpr double kSuddenM = 0.3;
/// Nearer than this, the lowest beam passes over a bicycle's wheels, so that only the rider shows.
constexpr double kWheelsBlindRingM = 5.5;
/// Within this range the beams are a few centimetres apart, and a height that was too great gives
/// way by this fraction in each sweep.
constexpr double kHeightSureWithinM = 25.0;
constexpr double kLoweringFraction = 0.15;

/// An object counts as moving once it is this fast and has come this far. Speed alone would be
/// fooled by a standing car whose visible side changes. A person has no sides to speak of,
/// and what has been seen to drive is believed sooner if it goes on the same way.
constexpr double kStartsMps = 0.55;
constexpr double kStartsAfterM = 0.7;
constexpr double kSurelyStartsAfterM = 0.35;
/// Someone on foot or on two wheels who has come this far is moving, however slowly.
constexpr double kCreepsAfterM = 1.0;
constexpr double kStopsMps = 0.3;
/// A bicycle's thin wheels come and go with the beams, so one that creeps seems to stop and start.
constexpr double kRiderStopsMps = 0.15;
constexpr Tick kUnconfirmedTicks = to_ticks(3.0);
constexpr double kUnconfirmedSlowing = 0.15;
/// The corner of a car can seem to stroll this far along it.
constexpr double kCornerWithinM = 4.0;
/// Something small that still shows this near to where it first did has not gone anywhere.
constexpr double kUnmovedM = 0.15;
constexpr int kSightingsToSettle = 4;
constexpr int kSightingsUnproved = 5;
/// Fewer than this above walking speed may be only a correction of the track.
constexpr int kSightingsToRide = 8;

Vec2 usual_half_m(ObjectClass kind, double top_m) {
  switch (kind) {
    case ObjectClass::kLow:
      return kLowHalfM;
    case ObjectClass::kStructure:
    case ObjectClass::kPerson:
      return kPersonHalfM;
    case ObjectClass::kTwoWheeler:
      return kTwoWheelerHalfM;
    case ObjectClass::kVehicle:
      break;
  }
  return top_m > kLongVehicleTopM ? kLongVehicleHalfM : kCarHalfM;
}

double updated_half_m(double known_m, double shown_m) {
  return mix(known_m, shown_m, shown_m > known_m ? kGrowthFraction : kShrinkFraction);
}

}  // namespace

Track::Track(TrackId id, const Sighting& first, Vec2 direction, Vec2 sensor, Tick now)
    : id_(id),
      direction_(half_size_m(first.points, direction).y > kSideHalfM ? left_of(direction)
                                                                     : direction),
      shown_half_m_(half_size_m(first.points, direction_)),
      top_m_(first.top_m),
      is_scenery_(first.is_scenery),
      last_seen_(now),
      last_firm_(now),
      first_{bounds_of(first.points).centre(), direction} {
  reshape(direction_, first.points, sensor);
  rest_position_ = centre_behind(first.points, box(), sensor);
  filter_ = MotionFilter(rest_position_);
  note_points(first.points);
}

Track Track::under_way(TrackId id, const Sighting& latest, Vec2 velocity_mps, Vec2 sensor,
                       Tick now) {
  Track track(id, latest, unit(velocity_mps), sensor, now);
  track.was_found_driving_ = track.is_moving_ = track.has_moved_ = true;
  track.sightings_ = kSightingsToSettle;
  track.filter_ = MotionFilter(track.filter_.position(), velocity_mps);
  track.reshape(unit(velocity_mps), latest.points, sensor);
  return track;
}

void Track::note_points(std::span<const Vec2> points) {
  for (std::size_t i = 0; i < old_points_.size(); ++i)
    old_points_[i] = points[(2 * i + 1) * points.size() / (2 * old_points_.size())];
}

bool Track::seems_to_move() const { return speed_mps() > kStartsMps; }

bool Track::is_settled() const { return sightings_ >= kSightingsToSettle; }

void Track::predict(double step_s) {
  filter_.predict(step_s, class_ == ObjectClass::kPerson ? kPersonSigmaMps2 : kVehicleSigmaMps2);
}

/// The side of a bicycle looks like the end of a car, so only motion tells them apart.
ObjectClass Track::classify() const {
  if (top_m_ < kRoadUserTopM && !was_found_driving_) return ObjectClass::kLow;
  const bool is_rail =
      top_m_ < kSurelyRoadUserTopM && (norm(shown_half_m_) > kSlimHalfM || is_part_of_rail_);
  if (is_scenery_ && (is_rail || top_m_ > kLongVehicleTopM)) return ObjectClass::kStructure;
  if (shown_half_m_.y > kSlimHalfM || shown_half_m_.x > kLongestTwoWheelerHalfM ||
      top_m_ > kLongVehicleTopM)
    return ObjectClass::kVehicle;
  // Two people in step look like a bicycle for a moment, but have never been as fast as one.
  const bool has_ridden =
      class_ == ObjectClass::kTwoWheeler && brisk_sightings_ >= kSightingsToRide;
  const bool is_riding = has_moved_ && (speed_mps() > kRunningMps || has_ridden);
  return shown_half_m_.x > kSlimHalfM || is_riding ? ObjectClass::kTwoWheeler
                                                   : ObjectClass::kPerson;
}

void Track::reshape(Vec2 direction, std::span<const Vec2> points, Vec2 sensor) {
  const Vec2 before = centre_behind(points, box(), sensor);
  if (direction != direction_) shown_half_m_ = half_size_m(points, direction);
  direction_ = direction;
  class_ = classify();
  const Vec2 usual_m = usual_half_m(class_, top_m_);
  const Vec2 largest_m = top_m_ > kLongVehicleTopM ? kLargestHalfM : kLargestCarHalfM;
  half_m_ = {std::clamp(shown_half_m_.x, usual_m.x, largest_m.x),
             std::clamp(shown_half_m_.y, usual_m.y, largest_m.y)};
  const Vec2 moved_m = centre_behind(points, box(), sensor) - before;
  filter_.shift(moved_m);
  rest_position_ += moved_m;
}

/// The corner of a parked car, as it comes out from behind another, looks like someone strolling.
/// What was made of that is forgotten once more of it shows.
void Track::take_for_corner(std::span<const Vec2> points, Vec2 sensor) {
  if (speed_mps() > kRunningMps || distance(filter_.position(), first_.position) > kCornerWithinM)
    return;
  is_moving_ = has_moved_ = false;
  reshape(first_.direction, points, sensor);
  rest_position_ = filter_.position();
}

void Track::follow_direction(std::span<const Vec2> points, Vec2 sensor, const Visibility& seen) {
  if (is_moving_ && dot(direction_, velocity_mps()) < 0.0) direction_ = -direction_;
  const bool is_steady = is_moving_ && is_settled() && speed_mps() > kSteadyMps;
  const Vec2 course = unit(velocity_mps());
  if (class_ == ObjectClass::kPerson) {
    if (is_moving_) direction_ = course;
  } else if (is_steady && dot(direction_, course) < kMostSlipCosine) {
    reshape(course, points, sensor);
  } else if (points.size() >= kPointsToFit && class_ == ObjectClass::kVehicle &&
             (is_steady || norm(half_size_m(points, direction_)) > kHalfToFitM)) {
    direction_ = fit_direction(points, direction_, kFitStepRad, kFitSteps);
  } else if (is_steady) {
    direction_ = unit(mix(direction_, course, kFarTurnFraction));
  }
  const Vec2 shown_m = half_size_m(points, direction_);
  // No vehicle is as short as another is wide, so such a face is an end.
  const double widest_half_m = top_m_ > kLongVehicleTopM ? kSideHalfM : kLargestCarHalfM.y;
  const bool shows_end_as_side = class_ == ObjectClass::kVehicle && !is_moving_ && is_settled() &&
                                 shown_m.x > kSlimHalfM && shown_m.x < widest_half_m &&
                                 is_whole_face(box_around(points, direction_), sensor, seen);
  if (shows_end_as_side || (!is_steady && shown_m.y > std::max(kSideHalfM, shown_m.x)))
    reshape(left_of(direction_), points, sensor);
}

void Track::measure_position(std::span<const Vec2> points, Vec2 sensor, const Visibility& seen,
                             Tick now) {
  const Box shown = box_around(points, direction_);
  const Vec2 from = shown.centre.to_local(sensor);
  const Vec2 expected = shown.centre.to_local(filter_.position());
  // The nearest points are the object's true end only if the space just before them was in sight.
  const Vec2 corner{std::clamp(from.x, -shown.half_length_m, shown.half_length_m),
                    std::clamp(from.y, -shown.half_width_m, shown.half_width_m)};
  const auto is_seen = [&](Vec2 beyond) {
    const Vec2 before = shown.centre.to_world(corner + beyond);
    return seen.could_see_car_at(before) &&
           distance(before, sensor) >
               (class_ == ObjectClass::kTwoWheeler ? kWheelsBlindRingM : kCarBlindRingM);
  };
  const bool is_whole = class_ == ObjectClass::kVehicle &&
                        std::abs(from.x) <= shown.half_length_m &&
                        is_whole_face(shown, sensor, seen);
  // Over another car, too little of an end may show to count. So one that is suddenly further off
  // than expected is believed only in the open.
  const double beyond_m = std::copysign(kBeyondFaceM, from.x);
  const double receded_m =
      (from.x > 0.0 ? expected.x : -expected.x) + half_m_.x - shown.half_length_m;
  const bool is_doubtful =
      is_moving_ && sightings_ == kSightingsForAcceleration && speed_mps() > kSteadyMps &&
      receded_m > kSuddenM &&
      !seen.is_in_the_open(shown.centre.to_world(
          Vec2{corner.x + receded_m * std::copysign(1.0, from.x) + beyond_m, expected.y}));
  const bool is_end_seen = is_seen({beyond_m, 0.0}) && !is_doubtful;
  const AxisFix along =
      is_whole ? AxisFix{0.0, true}
               : fix_axis(shown.half_length_m, half_m_.x, from.x, expected.x, is_end_seen);
  const AxisFix across = fix_axis(shown.half_width_m, half_m_.y, from.y, expected.y,
                                  is_seen({0.0, std::copysign(kBeyondFaceM, from.y)}));
  const double firm_m = kFaceSigmaM + kFaceSigmaPerM * norm(from);
  filter_.correct(shown.centre.to_world(Vec2{along.centre_m, across.centre_m}), direction_,
                  along.is_firm ? firm_m : kHiddenFaceSigmaM,
                  across.is_firm ? firm_m : kHiddenFaceSigmaM);
  // Something that goes on showing without ever being seen to move is not moving.
  if (along.is_firm) last_firm_ = now;
  if (now - last_firm_ > kUnconfirmedTicks) filter_.slow_by(kUnconfirmedSlowing);
}

void Track::correct(const Sighting& sighting, Vec2 sensor, const Visibility& seen, Tick now) {
  const std::span<const Vec2> points = sighting.points;
  // People in a group look like a vehicle or a bicycle, until it breaks up.
  const bool may_be_group =
      class_ == ObjectClass::kVehicle ||
      (class_ == ObjectClass::kTwoWheeler && is_moving_ && brisk_sightings_ == 0);
  if (may_be_group && speed_mps() < kRunningMps && sighting.top_m < kLongVehicleTopM &&
      is_slim_in_the_open(points, sensor, seen)) {
    shown_half_m_ = half_size_m(points, direction_);
    top_m_ = sighting.top_m;
    reshape(direction_, points, sensor);
  }
  // From afar the ground is less sure, and a cone may have measured as tall as a child.
  const bool is_remeasured = class_ == ObjectClass::kPerson && !has_moved_ &&
                             distance(points.front(), sensor) < kHeightSureWithinM &&
                             is_slim_in_the_open(points, sensor, seen);
  top_m_ = std::max(is_remeasured ? mix(top_m_, sighting.top_m, kLoweringFraction) : top_m_,
                    sighting.top_m);
  is_part_of_rail_ = sighting.is_part_of_rail && !has_moved_;
  judge_scenery(sighting.is_scenery || is_part_of_rail_);
  if (speed_mps() < kStopsMps) note_points(points);
  if (is_road_user()) follow_direction(points, sensor, seen);
  const Vec2 shown_m = half_size_m(points, direction_);
  // What has been a vehicle does not become a person by going behind something.
  const Vec2 least_m = class_ == ObjectClass::kVehicle ? shown_half_m_ : Vec2{};
  shown_half_m_ = {
      std::max(updated_half_m(shown_half_m_.x, shown_m.x), least_m.x),
      std::max(updated_half_m(shown_half_m_.y, shown_m.y), std::min(least_m.y, kCarHalfM.y))};
  const bool seemed_a_person = class_ == ObjectClass::kPerson;
  reshape(direction_, points, sensor);
  if (seemed_a_person && class_ != ObjectClass::kPerson) take_for_corner(points, sensor);

  const double before_mps = speed_mps();
  measure_position(points, sensor, seen, now);
  if (sightings_ == kSightingsForAcceleration) {
    if (speed_mps() > kWalkingMps)
      brisk_sightings_ = std::min(brisk_sightings_ + 1, kSightingsToRide);
    acceleration_mps2_ =
        mix(acceleration_mps2_,
            (speed_mps() - before_mps) / std::max(to_seconds(now - last_seen_), kTickS),
            kAccelerationFraction);
  }
  sightings_ = std::min(sightings_ + 1, kSightingsForAcceleration);
  last_seen_ = now;
  const bool is_still_there = class_ != ObjectClass::kVehicle && speed_mps() < kRunningMps &&
                              std::any_of(points.begin(), points.end(), [&](Vec2 point) {
                                return norm_squared(point - first_.position) < square(kUnmovedM);
                              });
  if (is_road_user()) {
    judge_motion(sighting.is_on_old_ground || is_still_there);
  } else if (speed_mps() < kStopsMps) {
    // A vehicle's track can be left behind on a cone that it passed, which must then count as
    // fixed.
    is_moving_ = false;
  }
}

/// A proof of motion can be wrong, and the track would then slide along its rail for good. What
/// really moves is proved to again and again.
void Track::judge_scenery(bool is_unproved) {
  unproved_sightings_ = is_moving_ && is_unproved ? unproved_sightings_ + 1 : 0;
  if (unproved_sightings_ == kSightingsUnproved) is_moving_ = has_moved_ = false;
  is_scenery_ = is_unproved && !is_moving_;
}

/// The part of a wall that shows between moving shadows moves too, but covers no new ground.
void Track::judge_motion(bool is_on_old_ground) {
  const bool drives_on = has_moved_ && dot(velocity_mps(), direction_) > 0.0;
  const double after_m =
      class_ == ObjectClass::kPerson || drives_on ? kSurelyStartsAfterM : kStartsAfterM;
  const double gone_m = distance(filter_.position(), rest_position_);
  const bool has_crept = is_vulnerable(class_) && gone_m > (drives_on ? after_m : kCreepsAfterM);
  const bool has_set_off = has_crept || (seems_to_move() && gone_m > after_m);
  const bool is_riding = is_moving_ && class_ == ObjectClass::kTwoWheeler;
  if (speed_mps() < (is_riding ? kRiderStopsMps : kStopsMps)) {
    constexpr double kDriftFraction = 0.05;
    rest_position_ = mix(rest_position_, filter_.position(), is_moving_ ? 1.0 : kDriftFraction);
    is_moving_ = false;
  } else if (is_settled() && !is_scenery_ && (has_moved_ || !is_on_old_ground) && has_set_off) {
    is_moving_ = has_moved_ = true;
  }
}

}  // namespace fourway::autonomy
