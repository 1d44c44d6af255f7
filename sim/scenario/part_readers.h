#pragma once

#include "sim/scenario/place_reader.h"

namespace fourway::sim {

/// One entry of `obstacles`, which may stand for a row of them.
std::vector<ObstaclePlan> read_obstacles(const JsonValue& entry, PlaceReader& reader);

/// One entry of `cars`, which may stand for several spread round a loop.
std::vector<CarPlan> read_cars(const JsonValue& entry, PlaceReader& reader);

/// One entry of `events`. Every name must have been declared.
Event read_event(const JsonValue& entry, PlaceReader& reader);

}  // namespace fourway::sim
