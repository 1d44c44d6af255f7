#pragma once

#include "autonomy/navigator/road_machine.h"

namespace fourway::autonomy {

// What both road machines do alike.

/// A hold line that the bumper is no further past than this is still ahead.
inline constexpr double kHoldLineBehindM = 1.0;
/// A car at rest no further than this short of where it meant to stop behind something is blocked.
inline constexpr double kBlockedSlackM = 3.0;
/// A queue that has not moved for this long is a breakdown, and one in a junction a jam.
inline constexpr double kQueuePatienceS = 45.0;
inline constexpr double kJamS = 10.0;
/// The car escapes after this long held inside a junction, or by the safety check.
inline constexpr double kStalledS = 6.0;
/// A pass that stands still for this long has found the road closed.
inline constexpr double kRoadblockS = 5.0;
/// With less than this before an obstacle, the car has to back up to swing out.
inline constexpr double kSwingRoomM = 10.0;

/// Whether the car has come to rest at a hold line.
bool is_at(const Situation& situation, const HoldLine& line);

/// The indicator for the route's next turn. One for a junction is not given before the stop line
/// that comes first.
hal::Signal turn_signal(const RoutePlan& route, const std::optional<HoldLine>& next);

/// The change of lane that a hold line guards, if it guards one.
std::optional<LaneId> change_at(const RoadMap& map, const std::optional<HoldLine>& line);

/// The name for a way of driving along the route. `gap_ahead_m` is to a moving vehicle.
State state_on_route(const Situation& situation, const Obstruction& ahead, bool is_in_junction,
                     double gap_ahead_m);

/// Whether the vehicle that stands at `blocker_m` is the tail of a queue for a junction.
/// `vehicles` are all that are tracked.
bool is_queue(const RoutePlan& route, double blocker_m, std::span<const Box> vehicles);
/// Whether the head of a queue may be out of sight: it has another close in front of it, or it
/// hides the lane up to a junction.
bool is_long_queue(const RoutePlan& route, double blocker_m, std::span<const Object> objects);

/// Whether the queue that ends at `blocker_m` may be waiting for a gap: something moves near the
/// next junction, and no open lane is in sight on the way there.
bool may_wait_for_traffic(const Cycle& cycle, double blocker_m);

/// Whether the car has waited long enough behind what blocks it to think of passing.
bool has_run_out_of_patience(const Cycle& cycle, const Obstruction& ahead, Tick held_since);

/// How a change of lane that the route asks for is going.
struct ChangeProspect {
  bool is_clear = true;
  /// Something stands in the other lane.
  bool is_taken = false;
  /// When the car came to rest to wait for it.
  std::optional<Tick> waiting_since;
};
/// A change that finds no gap is put off while there are others to come, and at last given up.
/// Returns whether the route has changed.
bool put_off_change(Cycle& cycle, const Obstruction& ahead, const ChangeProspect& prospect);

/// The U-turn or zone at the end of the path, if the car is there.
std::optional<Departure> departure_for_manoeuvre(const Situation& situation,
                                                 const Obstruction& ahead);
/// An escape to the first free place beyond the obstruction, if there is one.
std::optional<Departure> departure_for_escape(const Situation& situation, const Obstruction& ahead);

/// Asks the commander for a way that avoids a closed road. Returns whether there is one.
bool route_round(Cycle& cycle, double blocked_at_m);
/// With no other route, the car tries to escape after this long.
inline constexpr double kEscapeAfterS = 10.0;

}  // namespace fourway::autonomy
