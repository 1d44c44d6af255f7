#pragma once

#include <array>
#include <string_view>

#include "common/math/units.h"

namespace fourway::tools {

/// A unit in which speeds are shown to a person. Files always hold metres a second.
struct SpeedUnit {
  std::string_view name;
  double mps;
};

inline constexpr auto kSpeedUnits =
    std::to_array<SpeedUnit>({{"km/h", kMpsPerKph}, {"m/s", 1.0}, {"mph", kMpsPerMph}});

}  // namespace fourway::tools
