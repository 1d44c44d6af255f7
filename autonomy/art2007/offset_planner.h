#pragma once

#include <optional>

#include "autonomy/art2007/situation.h"
#include "autonomy/pilot/offset_line.h"

namespace fourway::autonomy::art2007 {

/// How much of the road a plan may use.
enum class Corridor : std::uint8_t {
  kOwnLane,
  /// The lanes on both sides too, and a little of the verge.
  kWholeRoad,
  /// The same, with the least clearance that is safe rather than legal.
  kSqueeze,
  /// Off to the right, out of the lane altogether.
  kShoulder,

  /// As far out as the car is now.
  kHold,
};

/// The first thing that a plan cannot get past.
struct Blocker {
  double station_m = 0.0;
  Vec2 point;
  /// Whether it stands in the middle of the lane, rather than sticking in from the side.
  bool is_central = false;
};

struct OffsetPlan {
  OffsetLine line;
  std::optional<Blocker> blocker;
  /// The nearest station at which something is close beside the car.
  std::optional<double> narrow_m;
};

/// Finds the smoothest line that keeps clear of what stands on and beside the road, by dynamic
/// programming over stations and offsets. It carries on from `previous`, so the car is never asked
/// to jump.
OffsetPlan plan_offsets(const Situation& situation, const OffsetLine& previous, Corridor corridor);

/// How far the car can be to one side of the path and still be wholly in its lane.
double room_in_lane_m(const Situation& situation, double station_m, Side side);

}  // namespace fourway::autonomy::art2007
