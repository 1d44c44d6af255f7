#pragma once

#include "sim/scenario/place_reader.h"

namespace fourway::sim {

inline constexpr Limits kTimeLimitsS{0.0, 1e6};
inline constexpr Limits kDurationLimitsS{kTickS, 1e6};
inline constexpr Limits kSpeedLimitsMps{0.5, 30.0};
inline constexpr Limits kSpeedOrRestLimitsMps{0.0, 30.0};
inline constexpr Limits kAsideLimitsM{-20.0, 20.0};
inline constexpr Limits kRateLimitsMps2{0.05, 8.0};

/// One entry of `obstacles`, which may stand for a row of them.
std::vector<ObstaclePlan> read_obstacles(const JsonValue& entry, PlaceReader& reader);

/// One entry of `cars` or `actors`, which may stand for several spread round a loop.
std::vector<CarPlan> read_cars(const JsonValue& entry, PlaceReader& reader);

/// One entry of `lights`. They are put up on `map`, which is the reader's.
LightPlan read_lights(const JsonValue& entry, PlaceReader& reader, RoadMap& map);
/// Puts up the lights of the map's own file wherever there are none yet, with the usual phases.
void add_own_lights(RoadMap& map, std::vector<LightPlan>& plans);

/// One entry of `events`. Every name must have been declared.
Event read_event(const JsonValue& entry, PlaceReader& reader, const Scenario& scenario);

/// The `when` of an event or a fault.
Condition read_condition(const JsonValue& when, PlaceReader& reader);

/// Adds one entry of `faults` to the scenario, with the events that start and end it.
void read_fault(const JsonValue& entry, PlaceReader& reader, Scenario& scenario);

}  // namespace fourway::sim
