#pragma once

#include "autonomy/planner/road/candidate.h"
#include "autonomy/planner/situation.h"

namespace fourway::autonomy {

/// Whether there is a way round what blocks the lane.
enum class WayRound : std::uint8_t { kNone, kBusy, kOpen };

/// What is kept of a candidate, for driving it or for looking at it.
struct Trajectory {
  RoadUse use = RoadUse::kOwnLane;
  OffsetLine line{};
  std::shared_ptr<const Sweep> sweep{};
  SpeedPolicy policy{};
  Timetable timetable{};
  std::optional<Blocker> blocker{};
  std::optional<GiveWay> excursion{};
  double risk = 0.0;
  double cost_m = 0.0;
  /// Whether it stops, and is likely to meet someone all the same, so soon that the car has to be
  /// at rest as early as it can.
  bool is_emergency_stop = false;
};

struct RoadPlan {
  Tick tick = 0;
  std::uint32_t route_version = 0;
  /// The chosen one comes first.
  std::vector<Trajectory> candidates{};
  /// What blocks the car's own lane, and the gap at which it waits behind that.
  std::optional<Blocker> obstruction{};
  double stand_off_m = 0.0;
  WayRound way_round = WayRound::kNone;
  /// What keeps the way round busy.
  Cause way_round_cause{};

  [[nodiscard]] const Trajectory& chosen() const { return candidates.front(); }
  void hash_into(Hasher& hasher) const {
    hasher.add(chosen().use, chosen().line, chosen().policy.stop.station_m, chosen().cost_m);
  }
};

/// Chooses path and speed together, for driving along lanes.
///
/// In: the world model, the predictions and the navigator's goal. Out: one trajectory of eight
/// seconds or more, in the frame of the route. It makes a candidate for each use of the road that
/// the goal allows and that could help, and takes the one with the least
///   cost = 1000 risk - progress in 8 s + a price for leaving the lane.
/// So progress never outweighs a risk that another candidate avoids. It knows nothing of which
/// situation the car is in. `last` is the plan that the car is following, if any.
RoadPlan plan_road(const Problem& problem, const RoadPlan* last);

/// One cycle of driving a plan: steering, speed and indicators. `now` is the world's tick.
void follow(const RoadPlan& plan, const Situation& situation, Tick now, Controls& controls);

}  // namespace fourway::autonomy
