#pragma once

#include <optional>
#include "autonomy/planner/road/reference.h"

namespace fourway::autonomy {

/// Each candidate trajectory makes one of these uses of the road.
enum class RoadUse : std::uint8_t {
  kOwnLane,
  /// The lanes on both sides too, and a little of the verge, for as long as it takes to get by.
  kBorrow,
  /// The same, with the least clearance that is safe rather than legal.
  kSqueeze,
  kChangeLeft,
  kChangeRight,
  /// Off the road on the kerb's side, out of the way of something that comes head-on.
  kVerge,
};

constexpr bool is_change(RoadUse use) {
  return use == RoadUse::kChangeLeft || use == RoadUse::kChangeRight;
}
/// For a use that is a change of lane.
constexpr Side side_of(RoadUse change) {
  return change == RoadUse::kChangeLeft ? Side::kLeft : Side::kRight;
}
constexpr bool is_passing(RoadUse use) {
  return use == RoadUse::kBorrow || use == RoadUse::kSqueeze;
}

/// A range of offsets of the front axle.
struct Band {
  double low_m = -kInfinity;
  double high_m = kInfinity;

  [[nodiscard]] double nearest_to(double left_m) const { return std::clamp(left_m, low_m, high_m); }
};

/// A fixed point this near to the lane's centre is in the middle of it, and those this near to each
/// other along it may be parts of one thing.
inline constexpr double kCentralM = 0.7;
inline constexpr double kSameThingM = 6.0;

/// The first fixed thing that a candidate cannot get past.
struct Blocker {
  double station_m = 0.0;
  FixedPoint point;
  /// Whether it stands in the middle of the lane, rather than sticking in from the side.
  bool is_central = false;
};

/// Where the front axle may be at each row, and where it had best be.
struct Corridor {
  struct Slice {
    /// It must keep within `hard`. Where `wanted` is empty or outside that, it comes as near as it
    /// can.
    Band hard;
    Band wanted{};
    double target_m = 0.0;
  };
  std::vector<Slice> slices;
  std::optional<Blocker> blocker;
};

/// How the last plan bears on this one.
struct Continuity {
  /// The line that the car is following.
  OffsetLine line;
  /// The car has set out to pass what lies before this station, and does not give up for a little
  /// less room than it expected.
  double committed_m = -kInfinity;
  RoadUse use = RoadUse::kOwnLane;
};

/// The offsets at which the body would be within `clearance_m` of something that spans `across`.
/// In a bend the rear axle cuts inside the front one, and the nose swings outside.
Band blocked_band(const Problem& problem, const Row& row, Band across, double clearance_m);

/// The least room that a fixed point is passed with.
double least_clearance_m(const Problem& problem, RoadUse use, const Fixture& fixture);

/// Finds a way between the fixed things.
///
/// Each of them closes a band of offsets on the rows at which some part of the body is abreast of
/// it. Of the chains of open bands that overlap from row to row, the one is taken that gets
/// furthest, and then the one that keeps nearest to the target.
Corridor find_corridor(const Problem& problem, const Reference& reference,
                       const Continuity& continuity, RoadUse use);

/// Blames a fixed point for blocking the way.
Blocker blocker_at(const Reference& reference, const Fixture& fixture);

}  // namespace fourway::autonomy
