#include "sim/traffic/temperament.h"

#include <algorithm>

#include "sim/scenario/actor_traits.h"

namespace fourway::sim {
namespace {

constexpr Range kAccelerationRangeMps2{1.3, 2.0};
constexpr Range kDecelerationMps2{1.6, 2.4};
constexpr Range kStandstillGapM{2.3, 3.2};
constexpr Range kStopShortM{0.15, 0.7};
constexpr Range kStopPauseS{0.8, 1.8};

/// With the standstill gap, these give the time gaps of the NGSIM recordings.
constexpr double kMedianHeadwayS = 1.15;
constexpr double kHeadwaySigma = 0.44;
constexpr double kCautionSigma = 0.12;
constexpr Range kReactionS{0.6, 1.2};
/// Those who follow closely watch closely.
constexpr double kMostReactionOverHeadwayS = 0.3;

constexpr Range kSteadyHeadwayS{1.3, 2.0};
constexpr double kSteadyReactionS = 0.5;
constexpr double kSteadyCaution = 1.25;

}  // namespace

Temperament draw_temperament(ActorType type, DrivingStyle style, Rng& rng) {
  // The items of a braced list, unlike a function's arguments, are evaluated in order.
  Temperament driver{kAccelerationRangeMps2.draw(rng) * traits_of(type).acceleration_fraction,
                     kDecelerationMps2.draw(rng),
                     kStandstillGapM.draw(rng),
                     kStopShortM.draw(rng),
                     kStopPauseS.draw(rng),
                     kSteadyHeadwayS.draw(rng),
                     kSteadyReactionS,
                     kSteadyCaution,
                     draw_top_speed_mps(type, rng)};
  if (style == DrivingStyle::kSteady) return driver;
  driver.headway_s = draw_log_normal(kMedianHeadwayS, kHeadwaySigma, rng);
  driver.reaction_s = std::min(kReactionS.draw(rng), driver.headway_s + kMostReactionOverHeadwayS);
  driver.caution = draw_log_normal(1.0, kCautionSigma, rng);
  return driver;
}

}  // namespace fourway::sim
