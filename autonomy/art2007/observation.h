#pragma once

#include <optional>
#include <vector>

#include "autonomy/commander/route_plan.h"
#include "autonomy/perception/perception.h"

namespace fourway::autonomy::art2007 {

/// A lane that crosses our way, and what was made of it.
struct WatchedLane {
  LanePosition place;
  bool is_clear = true;
};

/// What one observer, the paper's back-seat driver, calls out.
struct Observation {
  bool is_applicable = false;
  bool is_clear = true;
  /// Of the most pressing thing. The distance is from our nearer bumper, or from the crossing.
  double distance_m = kInfinity;
  /// Along our direction of travel, so negative for something that comes towards us.
  double speed_mps = 0.0;
  double time_s = kInfinity;
  /// Set when it is unclear only because part of the road cannot be seen.
  bool is_blind = false;

  /// How many cars have precedence.
  int count = 0;
  /// For showing and explaining: each lane that was looked at, and that of the most pressing thing.
  std::vector<WatchedLane> lanes;
  std::optional<LanePosition> threat_lane;

  /// Makes the report unclear, keeping whichever threat comes sooner.
  void add_threat(double threat_m, double threat_s, bool is_unseen = false) {
    if (is_clear || threat_s < time_s) {
      distance_m = threat_m;
      time_s = threat_s;
      is_blind = is_unseen;
    }
    is_clear = false;
  }

  void add_lane(LanePosition place, const Observation& lane) {
    lanes.push_back({place, lane.is_clear});
    if (lane.is_clear) return;
    if (is_clear || lane.time_s < time_s) threat_lane = place;
    add_threat(lane.distance_m, lane.time_s, lane.is_blind);
  }

  void hash_into(Hasher& hasher) const {
    hasher.add(is_applicable, is_clear, distance_m, speed_mps, count);
  }
};

struct Observations {
  Observation nearest_forward;
  Observation nearest_backward;
  Observation adjacent_left;
  Observation adjacent_right;
  Observation merging;
  Observation intersection;
  /// How far the car can go before it would meet something that is moving into its way.
  std::optional<double> intruder_m;

  [[nodiscard]] const Observation& adjacent(Side side) const {
    return side == Side::kLeft ? adjacent_left : adjacent_right;
  }
  void hash_into(Hasher& hasher) const {
    hasher.add(nearest_forward, nearest_backward, adjacent_left, adjacent_right, merging,
               intersection, intruder_m);
  }
};

/// One point of where the car expects to go.
struct SweptPose {
  Pose pose;
  /// Of the front axle.
  double station_m = 0.0;
  /// From now, if nothing holds the car back.
  double time_s = 0.0;
};

/// What the navigator means to do, as of its last cycle.
struct Intent {
  /// The next hold line that it has not been let through, which this driver calls a gate.
  std::optional<HoldLine> gate;
  /// When it came to rest at that gate's stop line.
  std::optional<Tick> stopped_at;
  std::vector<SweptPose> swept;
};

/// All that an observer looks at.
struct ObserverContext {
  const Briefing* briefing = nullptr;
  const Perception* perception = nullptr;
  const RoutePlan* route = nullptr;
  const Intent* intent = nullptr;
  Tick now = 0;

  [[nodiscard]] const RoadMap& map() const { return *briefing->map; }
  [[nodiscard]] const CarBody& body() const { return briefing->vehicle.body; }
};

}  // namespace fourway::autonomy::art2007
