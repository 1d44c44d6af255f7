#pragma once

#include "sim/scenario/actor_plan.h"

namespace fourway::sim {

/// What makes one driver differ from the next. The defaults are what a driver expects of another.
struct Temperament {
  double acceleration_mps2 = 1.65;
  double deceleration_mps2 = 2.0;
  double standstill_gap_m = 2.75;
  /// How short of a stop line the bumper comes to rest, and for how long.
  double stop_short_m = 0.4;
  double stop_pause_s = 1.3;
  double headway_s = 1.15;
  /// From a surprise until the foot is on the brake.
  double reaction_s = 0.9;
  /// The gaps that it needs in traffic, as a multiple of the usual critical gaps.
  double caution = 1.0;
  double top_mps = kInfinity;
};

Temperament draw_temperament(ActorType type, DrivingStyle style, Rng& rng);

}  // namespace fourway::sim
