#pragma once

#include <span>
#include <vector>

#include "common/math/box.h"

namespace fourway::autonomy {

/// Groups points that lie close together. Points half a metre apart always share a group, and
/// groups a metre and a half apart never join.
/// Each group is a list of indices into `points`.
std::vector<std::vector<std::size_t>> cluster(std::span<const Vec2> points);

/// The smallest box round some points that lies along `direction`.
Box box_around(std::span<const Vec2> points, Vec2 direction);

/// The direction, within `steps` steps of `step_rad` of `guess`, in which the points lie closest to
/// the sides of their box. A lidar sees one or two sides of a car, so the smallest box would
/// mislead.
Vec2 fit_direction(std::span<const Vec2> points, Vec2 guess, double step_rad, int steps);

}  // namespace fourway::autonomy
