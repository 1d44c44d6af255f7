#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "common/road/road_map.h"

namespace fourway {

/// Finds places by the names that a map's file has for them: a road, a lane and s.
class FilePlaces {
 public:
  void add(const std::string& road, int lane, double s_m, LanePosition position);

  /// For "ROAD:LANE:S". Throws InputError, which says only the cause, if no road lane is there.
  [[nodiscard]] LanePosition find(std::string_view text) const;

 private:
  struct Known {
    double s_m = 0.0;
    LanePosition position;
  };
  std::map<std::string, std::map<int, std::vector<Known>>, std::less<>> roads_;
};

/// The nearest road lane to "LAT,LON", or to "LAT,LON,BEARING" that runs roughly that way. Throws
/// InputError, which says only the cause, if none is near.
LanePosition find_on_earth(const RoadMap& map, std::string_view text);

}  // namespace fourway
