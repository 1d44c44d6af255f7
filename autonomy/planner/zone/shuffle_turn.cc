#include "autonomy/planner/zone/shuffle_turn.h"

namespace fourway::autonomy {
namespace {

constexpr double kShuffleStepM = 0.1;
constexpr int kMostStrokes = 13;
/// Lane following takes over from this far short of the lane's heading.
constexpr double kNearlyRoundRad = radians(15.0);

}  // namespace

std::optional<Arcs> plan_shuffle_turn(const FreeSpace& space, const Pose& start, const Pose& goal,
                                      double curvature_per_m, double clearance_m) {
  const double least_m = std::min(clearance_m, space.clearance_m(start));
  double left_to_turn_rad =
      wrap_angle(angle_between(start.direction, goal.direction) - kPi + kNearlyRoundRad) + kPi -
      2.0 * kNearlyRoundRad;
  Arcs arcs;
  Pose pose = start;
  for (int stroke = 0; stroke < kMostStrokes; ++stroke) {
    const double sign = stroke % 2 == 0 ? 1.0 : -1.0;
    Arc arc{0.0, sign * curvature_per_m};
    while (left_to_turn_rad > 0.0) {
      const Pose next = pose.along_arc(sign * kShuffleStepM, arc.curvature_per_m);
      if (!space.has_wheels_inside(next) || space.clearance_m(next) < least_m) break;
      // Backing ends as soon as one more sweep forwards would bring the car round within its lane.
      const Pose round = pose.along_arc(left_to_turn_rad / curvature_per_m, curvature_per_m);
      if (sign < 0.0 && arc.length_m < 0.0 && goal.to_local(round.position).y > 0.0) break;
      pose = next;
      arc.length_m += sign * kShuffleStepM;
      left_to_turn_rad -= kShuffleStepM * curvature_per_m;
    }
    if (arc.length_m != 0.0) arcs.push_back(arc);
    if (left_to_turn_rad <= 0.0) return arcs;
  }
  return std::nullopt;
}

}  // namespace fourway::autonomy
