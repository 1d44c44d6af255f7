#pragma once

#include <array>
#include <vector>
#include "autonomy/planner/reason.h"
#include "common/math/units.h"
#include "common/road/turn.h"

namespace fourway::autonomy {

/// A stretch of the route on which others have the right of way, between two stations of the front
/// axle. The car enters it only if it can get through, and leaves the others the room that is due.
struct GiveWay {
  enum class Kind : std::uint8_t {
    kJunction,
    /// All come from stop lines, so there is only the need not to meet.
    kAllWayStop,
    kLaneChange,
    /// Out of the lane, to get round something.
    kOtherLane,
  };
  double from_m = 0.0;
  double to_m = 0.0;
  Kind kind = Kind::kJunction;

  [[nodiscard]] bool is_junction() const {
    return kind == Kind::kJunction || kind == Kind::kAllWayStop;
  }
};

/// Whether the car may move over to the next lane for good.
enum class LaneUse : std::uint8_t { kClosed, kAllowed, kWanted };

/// The navigator's order to the planner: where to stop, whom to give way to, and what road may be
/// used. Stations are those of the front axle.
struct Goal {
  double stop_m = kInfinity;
  Reason stop_reason = Reason::kEndOfRoute;
  /// Where the route leaves the lanes for a zone, which is entered at a crawl.
  double crawl_m = kInfinity;
  std::vector<GiveWay> give_ways;
  /// The next stop line or crossing. Nothing is overtaken near it.
  double junction_m = kInfinity;
  /// Whether what stands in the lane ahead is waiting for that junction.
  bool is_queueing = false;
  bool keeps_junction_clear = true;

  std::array<LaneUse, 2> lanes{};
  /// Whether the car may leave its lane for a moment, and for what: a vehicle that is moving, one
  /// that stands in the middle of the lane, or a gap that leaves less than the usual clearance.
  bool may_leave_lane = false;
  bool may_overtake = false;
  bool may_pass_standing = false;
  bool may_squeeze = false;

  [[nodiscard]] LaneUse lane(Side side) const { return lanes[static_cast<std::size_t>(side)]; }
  LaneUse& lane(Side side) { return lanes[static_cast<std::size_t>(side)]; }
  [[nodiscard]] bool stops_at_line() const {
    return stop_reason == Reason::kStopLine || stop_reason == Reason::kLight;
  }
  void stop_by(double station_m, Reason reason) {
    if (station_m >= stop_m) return;
    stop_m = station_m;
    stop_reason = reason;
  }
};

}  // namespace fourway::autonomy
