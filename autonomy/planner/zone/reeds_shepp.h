#pragma once

#include <array>
#include <vector>

#include "autonomy/planner/zone/manoeuvre.h"

namespace fourway::autonomy {

/// Up to five arcs and straights, forwards and backwards. Unused ones have no length.
struct ReedsSheppPath {
  std::array<Arc, 5> arcs{};

  [[nodiscard]] double length_m() const;
};

/// Paths from one pose to another for a car with the given tightest curvature, after Reeds and
/// Shepp, "Optimal paths for a car that goes both forwards and backwards". The shortest of all is
/// among them.
std::vector<ReedsSheppPath> reeds_shepp_paths(const Pose& from, const Pose& to,
                                              double curvature_per_m);

}  // namespace fourway::autonomy
