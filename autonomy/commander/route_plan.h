#pragma once

#include <cstdint>
#include <optional>

#include "common/road/lane_path.h"

namespace fourway::autonomy {

/// The bumper ends this far past the last checkpoint, so that it has surely been driven over.
inline constexpr double kRunOutM = 1.5;

/// The commander's order to the navigator: the lanes to follow, and what comes where they end.
struct RoutePlan {
  explicit RoutePlan(const RoadMap& map) : path(map) {}

  /// How far past the path's end the bumper stops, if the mission ends there.
  [[nodiscard]] double run_out_m() const { return end_doubt_m + going_by_m + kRunOutM; }

  /// The lane beside the front axle, if there is one.
  [[nodiscard]] const std::optional<Neighbour>& neighbour(Side side) const {
    return path.section_at(front_axle_m).edge(side).neighbour;
  }

  /// Empty while the car is in a zone, or has no route.
  LanePath path;
  /// Changes whenever stations lose their meaning.
  std::uint32_t version = 0;
  /// Where the car is on the path.
  double front_axle_m = 0.0;
  double bumper_m = 0.0;
  double left_m = 0.0;
  /// The station of the next checkpoint, if it is on the path.
  double checkpoint_m = kInfinity;
  /// How far beyond its place on the path the last checkpoint may truly be.
  double end_doubt_m = 0.0;
  /// A car that goes by a checkpoint, instead of over it, is done with it only once it is this far
  /// past.
  double going_by_m = 0.0;
  /// The U-turn or zone crossing that follows the path, if one does.
  std::optional<Leg> manoeuvre;
};

/// Where a U-turn joins its lane, or the waypoint that a way through a zone ends at.
inline Pose goal_of(const RoadMap& map, const Leg& manoeuvre) {
  return manoeuvre.kind == LegKind::kUTurn
             ? map.pose_at({manoeuvre.span.lane, manoeuvre.span.from_m})
             : map.nodes[*manoeuvre.reaches].pose;
}

}  // namespace fourway::autonomy
