#pragma once

#include <array>
#include <optional>
#include <vector>

#include "common/maps/osm/extract.h"
#include "common/road/turn.h"

namespace fourway::osm {

/// The arrows that are painted on one lane.
struct Arrows {
  bool left = false;
  bool through = false;
  bool right = false;

  [[nodiscard]] bool allow(Turn turn) const {
    if (turn == Turn::kStraight) return through;
    return turn == Turn::kLeft ? left : right;
  }
};

/// The traffic that goes one way along a road.
struct Flow {
  int lanes = 0;
  double speed_limit_mps = 0.0;
  /// From left to right. Empty unless each lane's are given.
  std::vector<Arrows> arrows;
};

/// What a way's tags say of it, or what is usual for its kind.
struct RoadTags {
  /// Along the way, and against it.
  Flow forward;
  Flow backward;
  double lane_width_m = 0.0;
  /// A higher one goes first.
  int road_class = 0;
  int layer = 0;
  bool is_roundabout = false;
  bool is_closed = false;
  bool has_paint = false;
  bool has_left_sidewalk = false;
  bool has_right_sidewalk = false;
  bool states_lanes = false;
  bool states_limit = false;
};

/// Nothing for a way that no car could drive on.
std::optional<RoadTags> read_road_tags(const Way& way, Defects& defects);

/// "7", "7.5 m", "24'" or "24 ft".
std::optional<double> parse_length_m(std::string_view text);

}  // namespace fourway::osm
