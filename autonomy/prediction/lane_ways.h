#pragma once

#include <vector>
#include "common/road/lane_path.h"

namespace fourway::autonomy {

/// One way that a driver could go on from a place, measured from that place.
struct LaneWay {
  LanePath path;
  /// Where it first takes a turn, and first meets traffic that it must give way to.
  double turn_m = kInfinity;
  double turn_end_m = kInfinity;
  Turn turn = Turn::kStraight;
  double give_way_m = kInfinity;
  /// It gives way there as a minor road, so every other way would too.
  bool is_minor = false;
  /// The first stop sign, or light that is known to be red or dark.
  double stop_line_m = kInfinity;
};

/// The ways of up to `reach_m` that lead on from `from` without a change of lane, the straightest
/// first. There is always one, and never more than a few.
std::vector<LaneWay> ways_from(const RoadMap& map, const Aspects& lights, LanePosition from,
                               double reach_m);

}  // namespace fourway::autonomy
