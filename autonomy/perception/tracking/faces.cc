#include "autonomy/perception/tracking/faces.h"

#include "autonomy/perception/tracking/clusters.h"

namespace fourway::autonomy {
namespace {

constexpr double kSquareOnSlope = 0.1;
/// Within this range, the whole width of a car of this height shows.
constexpr double kWellSeenM = 35.0;
constexpr double kCarTopM = 1.4;

}  // namespace

AxisFix fix_axis(double shown_half_m, double half_m, double sensor_m, double expected_m,
                 bool is_end_seen) {
  // The near face alone places it, so that seeing more of the far end is not taken for motion.
  if (std::abs(sensor_m) > shown_half_m && is_end_seen)
    return {sensor_m > 0.0 ? shown_half_m - half_m : half_m - shown_half_m, true};
  const double slack_m = std::abs(half_m - shown_half_m);
  constexpr double kWholeM = 0.3;
  // What shows must lie within the box, so that much is certain even with both ends hidden.
  return {std::clamp(expected_m, -slack_m, slack_m),
          slack_m < kWholeM || std::abs(expected_m) > slack_m};
}

bool is_whole_face(const Box& shown, Vec2 sensor, const Visibility& seen) {
  const Vec2 from = shown.centre.to_local(sensor);
  const auto is_open = [&](double sign) {
    return seen.could_see_car_at(shown.centre.to_world(Vec2{
        sign * (shown.half_length_m + kBeyondFaceM), std::copysign(shown.half_width_m, from.y)}));
  };
  return std::abs(from.x) <= shown.half_length_m + kSquareOnSlope * std::abs(from.y) &&
         std::abs(from.y) > kCarBlindRingM + shown.half_width_m && is_open(1.0) && is_open(-1.0);
}

bool is_slim_in_the_open(std::span<const Vec2> points, Vec2 sensor, const Visibility& seen) {
  const Box shown = box_around(points, unit(points.front() - sensor));
  const double range_m = distance(shown.centre.position, sensor);
  const auto is_open = [&](double sign) {
    const Vec2 beside =
        shown.centre.to_world(Vec2{kBeyondFaceM, sign * (shown.half_width_m + kBeyondFaceM)});
    return seen.is_in_the_open(beside) && seen.could_see(beside, kCarTopM);
  };
  return shown.radius_m() < kSlimHalfM && range_m > kCarBlindRingM && range_m < kWellSeenM &&
         is_open(1.0) && is_open(-1.0);
}

Vec2 centre_behind(std::span<const Vec2> points, const Box& shape, Vec2 sensor) {
  const Box shown = box_around(points, shape.centre.direction);
  const Vec2 from = shown.centre.to_local(sensor);
  return shown.centre.to_world(
      Vec2{fix_axis(shown.half_length_m, shape.half_length_m, from.x, 0.0, true).centre_m,
           fix_axis(shown.half_width_m, shape.half_width_m, from.y, 0.0, true).centre_m});
}

Vec2 half_size_m(std::span<const Vec2> points, Vec2 direction) {
  const Box shown = box_around(points, direction);
  return {shown.half_length_m, shown.half_width_m};
}

}  // namespace fourway::autonomy
