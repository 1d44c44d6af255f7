#pragma once

#include <vector>

#include "common/math/box.h"
#include "common/math/polygon.h"

namespace fourway {

struct Building {
  static constexpr double kUsualHeightM = 8.0;
  static constexpr double kTallestM = 300.0;

  Polygon outline;
  double height_m = kUsualHeightM;
};

/// What a map's file has besides lanes.
struct MapFeatures {
  /// An outline that is larger across than this is a mistake, and is left out.
  static constexpr double kLargestM = 2000.0;

  /// From kerb to kerb along their length.
  std::vector<Box> crosswalks;
  std::vector<Polygon> parking_spaces;
  std::vector<Building> buildings;
};

}  // namespace fourway
