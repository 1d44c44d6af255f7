#include "autonomy/planner/zone/align_with_spot.h"

namespace fourway::autonomy {
namespace {

constexpr double kAlignedRad = radians(15.0);

enum class Quadrant { kFront, kLeft, kBack, kRight };

Quadrant quadrant_of(double angle_rad) {
  if (std::abs(angle_rad) < kPi / 4.0) return Quadrant::kFront;
  if (std::abs(angle_rad) > 3.0 * kPi / 4.0) return Quadrant::kBack;
  return angle_rad > 0.0 ? Quadrant::kLeft : Quadrant::kRight;
}

}  // namespace

std::optional<AlignMove> align_with_spot(const Pose& bumper, const Pose& entry) {
  const double bearing_rad = heading_of(bumper.to_local(entry.position));
  const double offset_rad = angle_between(bumper.direction, entry.direction);
  if (std::abs(bearing_rad) < kAlignedRad && std::abs(offset_rad) < kAlignedRad)
    return std::nullopt;

  const Quadrant towards = quadrant_of(bearing_rad);
  const Quadrant facing = quadrant_of(offset_rad);
  // The angles serve as rates: so many degrees off, so many degrees a second.
  AlignMove move{false, bearing_rad};
  if (towards == Quadrant::kBack) return facing == Quadrant::kFront ? AlignMove{true, 0.0} : move;
  if (facing == towards) {
    if (std::abs(offset_rad) > std::abs(bearing_rad)) move.yaw_rate_radps = offset_rad;
  } else if (towards != Quadrant::kFront && facing != Quadrant::kBack) {
    move.is_reverse = true;
  }
  return move;
}

}  // namespace fourway::autonomy
