#pragma once

#include <span>

#include "autonomy/perception/lidar/visibility.h"
#include "common/math/box.h"

namespace fourway::autonomy {

// A lidar sees only the near faces of an object. These say what those faces tell of its whole box.

/// Nobody on foot is longer than twice this, and nobody on two wheels wider.
inline constexpr double kSlimHalfM = 0.55;
/// Whether a face truly ends is told by the space this far beyond it.
inline constexpr double kBeyondFaceM = 0.7;
/// Nearer than this, the lowest beam passes over most of a car.
inline constexpr double kCarBlindRingM = 3.4;

/// Where the centre of an object is along one axis, from the part of it that shows. All is measured
/// from the middle of that part.
struct AxisFix {
  double centre_m;
  bool is_firm;
};

/// `half_m` is half of the object's size along the axis, and `expected_m` is where its centre was
/// predicted to be.
AxisFix fix_axis(double shown_half_m, double half_m, double sensor_m, double expected_m,
                 bool is_end_seen);

/// Whether the sensor looks square on to the long axis of what shows, and has open space in sight
/// past both its ends. That is then all there is, and a box cannot slide along it.
bool is_whole_face(const Box& shown, Vec2 sensor, const Visibility& seen);

/// Whether what shows is too narrow for any side of a vehicle, and has open space on both sides.
bool is_slim_in_the_open(std::span<const Vec2> points, Vec2 sensor, const Visibility& seen);

/// The centre of a box whose nearest faces are where the points are.
Vec2 centre_behind(std::span<const Vec2> points, const Box& shape, Vec2 sensor);

/// Half the length and width of what shows, along and across `direction`.
Vec2 half_size_m(std::span<const Vec2> points, Vec2 direction);

}  // namespace fourway::autonomy
