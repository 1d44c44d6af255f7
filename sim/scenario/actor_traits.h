#pragma once

#include "common/math/car_body.h"
#include "sim/scenario/actor_plan.h"

namespace fourway::sim {

/// How big and how quick the actors of one type are.
struct ActorTraits {
  Range length_m;
  Range width_m;
  Range height_m;
  /// Of the length.
  double wheelbase_fraction = 0.0;
  double front_overhang_fraction = 0.0;
  /// Of a car's.
  double acceleration_fraction = 1.0;
  /// Its own top speed, which is log-normal, if it cannot keep up with the traffic.
  double median_mps = kInfinity;
  double speed_sigma = 0.0;
};

const ActorTraits& traits_of(ActorType type);

/// With its axles where they usually are.
CarBody body_of(ActorType type, double length_m, double width_m, double height_m);
CarBody draw_body(const CarPlan& plan, Rng& rng);
double draw_top_speed_mps(ActorType type, Rng& rng);

/// A log-normal number, cut off at two and a half standard deviations.
double draw_log_normal(double median, double sigma, Rng& rng);

}  // namespace fourway::sim
