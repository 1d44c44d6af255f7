#include "autonomy/perception/tracking/track.h"

#include "autonomy/perception/tracking/clusters.h"

namespace fourway::autonomy {
namespace {

/// A car is taken to be this big until more of it has been seen, and never bigger than the limits.
constexpr double kCarHalfLengthM = 2.2;
constexpr double kCarHalfWidthM = 0.87;
constexpr double kLongestHalfLengthM = 2.7;
constexpr double kWidestHalfWidthM = 1.1;
constexpr double kConeHalfM = 0.2;
/// Anything that shows wider than this is being seen from its side.
constexpr double kSideHalfM = 1.35;
/// The size grows by only this fraction of a larger sighting, since one may be two cars or a bad
/// fit.
constexpr double kGrowthFraction = 0.15;

constexpr std::size_t kPointsToFit = 6;
constexpr double kFitStepRad = radians(3.0);
constexpr int kFitSteps = 3;
/// A car going this fast points the way that it goes, give or take the slip of its centre in a
/// turn.
constexpr double kSteadyMps = 1.5;
constexpr double kMostSlipCosine = 0.85;
constexpr double kFarTurnFraction = 0.3;

constexpr double kFaceSigmaM = 0.1;
constexpr double kFaceSigmaPerM = 0.002;
constexpr double kHiddenFaceSigmaM = 0.8;
constexpr double kBeyondFaceM = 0.7;
/// Nearer than this, the lowest beam passes over most of a car.
constexpr double kBlindRingM = 3.4;

/// A car counts as moving once it is this fast and has come this far. Speed alone would be fooled
/// by a standing car whose visible side changes.
constexpr double kStartsMps = 0.6;
constexpr double kStartsAfterM = 0.7;
constexpr double kStopsMps = 0.3;
constexpr Tick kUnconfirmedTicks = to_ticks(3.0);
constexpr double kUnconfirmedSlowing = 0.15;
constexpr int kSightingsToSettle = 4;

/// Where the centre of an object is along one axis, from the part of it that shows. All is measured
/// from the middle of that part.
struct AxisFix {
  double centre_m;
  bool is_firm;
};

AxisFix fix_axis(double shown_half_m, double half_m, double sensor_m, double expected_m,
                 bool is_end_seen) {
  const double slack_m = std::max(half_m - shown_half_m, 0.0);
  constexpr double kWholeM = 0.3;
  if (std::abs(sensor_m) > shown_half_m && is_end_seen)
    return {sensor_m > 0.0 ? -slack_m : slack_m, true};
  // What shows must lie within the box, so that much is certain even with both ends hidden.
  return {std::clamp(expected_m, -slack_m, slack_m),
          slack_m < kWholeM || std::abs(expected_m) > slack_m};
}

/// The centre of a box whose nearest faces are where the points are.
Vec2 centre_behind(std::span<const Vec2> points, const Box& shape, Vec2 sensor) {
  const Box shown = box_around(points, shape.centre.direction);
  const Vec2 from = shown.centre.to_local(sensor);
  return shown.centre.to_world(
      Vec2{fix_axis(shown.half_length_m, shape.half_length_m, from.x, 0.0, true).centre_m,
           fix_axis(shown.half_width_m, shape.half_width_m, from.y, 0.0, true).centre_m});
}

}  // namespace

Track::Track(TrackId id, ObjectKind kind, std::span<const Vec2> points, Vec2 direction, Vec2 sensor,
             Tick now)
    : id_(id),
      kind_(kind),
      direction_(box_around(points, direction).half_width_m > kSideHalfM ? left_of(direction)
                                                                         : direction),
      half_length_m_(is_car() ? kCarHalfLengthM : kConeHalfM),
      half_width_m_(is_car() ? kCarHalfWidthM : kConeHalfM),
      filter_(centre_behind(points, {{{}, direction_}, half_length_m_, half_width_m_}, sensor)),
      rest_position_(filter_.position()),
      last_seen_(now),
      last_firm_(now) {}

bool Track::is_settled() const { return sightings_ >= kSightingsToSettle; }

void Track::turn_to(Vec2 direction, std::span<const Vec2> points, Vec2 sensor) {
  const Vec2 before = centre_behind(points, box(), sensor);
  direction_ = direction;
  const Vec2 moved_m = centre_behind(points, box(), sensor) - before;
  filter_.shift(moved_m);
  rest_position_ += moved_m;
}

void Track::follow_direction(std::span<const Vec2> points, Vec2 sensor) {
  if (is_moving() && dot(direction_, velocity_mps()) < 0.0) direction_ = -direction_;
  const bool is_steady = is_moving() && is_settled() && speed_mps() > kSteadyMps;
  const Vec2 course = unit(velocity_mps());
  if (is_steady && dot(direction_, course) < kMostSlipCosine) {
    turn_to(course, points, sensor);
  } else if (points.size() >= kPointsToFit) {
    direction_ = fit_direction(points, direction_, kFitStepRad, kFitSteps);
  } else if (is_steady) {
    direction_ = unit(mix(direction_, course, kFarTurnFraction));
  }
  const Box shown = box_around(points, direction_);
  if (!is_steady && shown.half_width_m > std::max(kSideHalfM, shown.half_length_m)) {
    turn_to(left_of(direction_), points, sensor);
  }
}

void Track::correct(std::span<const Vec2> points, Vec2 sensor, const Visibility& seen, Tick now) {
  if (is_car()) follow_direction(points, sensor);
  const Box shown = box_around(points, direction_);
  if (is_car()) {
    half_length_m_ +=
        kGrowthFraction *
        std::max(std::min(shown.half_length_m, kLongestHalfLengthM) - half_length_m_, 0.0);
    half_width_m_ += kGrowthFraction *
                     std::max(std::min(shown.half_width_m, kWidestHalfWidthM) - half_width_m_, 0.0);
  }
  const Vec2 from = shown.centre.to_local(sensor);
  const Vec2 expected = shown.centre.to_local(filter_.position());
  // The nearest points are the object's true end only if the space just before them was in sight.
  const Vec2 corner{std::clamp(from.x, -shown.half_length_m, shown.half_length_m),
                    std::clamp(from.y, -shown.half_width_m, shown.half_width_m)};
  const auto is_seen = [&](Vec2 beyond) {
    const Vec2 before = shown.centre.to_world(corner + beyond);
    return seen.could_see_car_at(before) && distance(before, sensor) > kBlindRingM;
  };
  const AxisFix along = fix_axis(shown.half_length_m, half_length_m_, from.x, expected.x,
                                 is_seen({std::copysign(kBeyondFaceM, from.x), 0.0}));
  const AxisFix across = fix_axis(shown.half_width_m, half_width_m_, from.y, expected.y,
                                  is_seen({0.0, std::copysign(kBeyondFaceM, from.y)}));
  const double firm_m = kFaceSigmaM + kFaceSigmaPerM * norm(from);
  filter_.correct(shown.centre.to_world(Vec2{along.centre_m, across.centre_m}), direction_,
                  along.is_firm ? firm_m : kHiddenFaceSigmaM,
                  across.is_firm ? firm_m : kHiddenFaceSigmaM);
  // Something that goes on showing without ever being seen to move is not moving.
  if (along.is_firm) last_firm_ = now;
  if (now - last_firm_ > kUnconfirmedTicks) filter_.slow_by(kUnconfirmedSlowing);
  sightings_ = std::min(sightings_ + 1, kSightingsToSettle);
  last_seen_ = now;
  if (is_car()) classify();
}

void Track::classify() {
  if (speed_mps() < kStopsMps) {
    constexpr double kDriftFraction = 0.05;
    rest_position_ = mix(rest_position_, filter_.position(), is_moving() ? 1.0 : kDriftFraction);
    kind_ = ObjectKind::kStandingCar;
  } else if (speed_mps() > kStartsMps &&
             distance(filter_.position(), rest_position_) > kStartsAfterM) {
    kind_ = ObjectKind::kMovingCar;
  }
}

}  // namespace fourway::autonomy
