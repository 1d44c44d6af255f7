#pragma once

#include <cstdint>
#include <vector>

#include "common/math/polygon.h"
#include "common/math/pose.h"

namespace fourway::autonomy {

struct Arc {
  /// Negative in reverse.
  double length_m = 0.0;
  double curvature_per_m = 0.0;

  [[nodiscard]] bool is_reverse() const { return length_m < 0.0; }
};

using Arcs = std::vector<Arc>;

inline Pose end_of(Pose pose, const Arcs& arcs) {
  for (const Arc& arc : arcs) pose = pose.along_arc(arc.length_m, arc.curvature_per_m);
  return pose;
}

/// Manoeuvres are planned with this fraction of full lock, which leaves the rest for corrections.
inline constexpr double kPlannedLockFraction = 0.9;

/// Somewhere to get to where there is no lane to follow.
struct FreeTask {
  enum class Kind : std::uint8_t { kTravel, kPark, kUTurn };

  Kind kind = Kind::kTravel;
  /// Of the rear axle.
  Pose goal;
  /// The wheels stay within these, taken together.
  std::vector<Polygon> region;
  /// Points to keep clear of as if they were obstacles.
  std::vector<Vec2> keep_off;
  /// The manoeuvre starts straight back for this far, and ends straight ahead for this far.
  double back_out_m = 0.0;
  double lead_in_m = 0.0;
  /// Whether a lane carries on from the goal, so that there is no need to stop there.
  bool rolls_on = false;
  double speed_limit_mps = 0.0;

  void take_places_of(const FreeTask& other) {
    goal = other.goal;
    region = other.region;
  }
};

enum class Progress : std::uint8_t { kUnderWay, kDone, kFailed };

}  // namespace fourway::autonomy
