#include "sim/scenario/actor_traits.h"

#include <algorithm>
#include <array>

namespace fourway::sim {
namespace {

/// Adults' speeds are fitted to the SinD and ETH recordings. The rest are our estimates.
constexpr auto kTraits = std::to_array<ActorTraits>({
    {{4.3, 4.9}, {1.72, 1.88}, {1.42, 1.7}, 0.57, 0.2},
    {{5.0, 6.4}, {1.95, 2.05}, {2.0, 2.7}, 0.6, 0.17, 0.85},
    {{10.0, 12.0}, {2.45, 2.55}, {3.0, 3.3}, 0.6, 0.14, 0.6},
    {{7.0, 12.0}, {2.3, 2.55}, {3.2, 4.0}, 0.62, 0.13, 0.55},
    {{2.0, 2.3}, {0.7, 0.9}, {1.5, 1.7}, 0.66, 0.17, 1.4},
    {{1.7, 1.9}, {0.55, 0.65}, {1.6, 1.85}, 0.6, 0.2, 0.6, 4.8, 0.18},
    {{0.35, 0.45}, {0.45, 0.58}, {1.55, 1.9}, 0.5, 0.25, 1.5, 1.49, 0.16},
    {{0.25, 0.32}, {0.3, 0.4}, {1.05, 1.4}, 0.5, 0.25, 2.0, 1.3, 0.2},
});

}  // namespace

const ActorTraits& traits_of(ActorType type) { return kTraits[static_cast<std::size_t>(type)]; }

CarBody body_of(ActorType type, double length_m, double width_m, double height_m) {
  const ActorTraits& traits = traits_of(type);
  return {length_m, width_m, height_m, traits.wheelbase_fraction * length_m,
          (traits.wheelbase_fraction + traits.front_overhang_fraction) * length_m};
}

CarBody draw_body(const CarPlan& plan, Rng& rng) {
  const ActorTraits& traits = traits_of(plan.type);
  const double length_m = plan.length_m.value_or(traits.length_m.draw(rng));
  const double width_m = plan.width_m.value_or(traits.width_m.draw(rng));
  return body_of(plan.type, length_m, width_m, plan.height_m.value_or(traits.height_m.draw(rng)));
}

double draw_top_speed_mps(ActorType type, Rng& rng) {
  return draw_log_normal(traits_of(type).median_mps, traits_of(type).speed_sigma, rng);
}

double draw_log_normal(double median, double sigma, Rng& rng) {
  constexpr double kMostSigmas = 2.5;
  return median * portable::exp(sigma * std::clamp(rng.normal(1.0), -kMostSigmas, kMostSigmas));
}

}  // namespace fourway::sim
