#pragma once

#include "tools/session/session.h"

/// What another driver can ask to see, as tables of numbers of a fixed size. docs/python.md has the
/// columns. Places are in the car's frame: from the rear axle, x ahead and y to the left.
namespace fourway::tools {

/// The most road users that a table has; they are the nearest.
inline constexpr std::size_t kMostObserved = 32;

/// The length of each dimension. Throws InputError if the car has no such sensor.
std::vector<std::size_t> shape_of(Observation what, const Session& session);
std::size_t size_of(Observation what, const Session& session);

/// Fills `table`, which has that shape, from a session that has looked. All but the camera are
/// here.
void observe(Observation what, const Session& session, std::span<float> table);

/// From the bumper to the next place where the car must stop, and to the next where it must give
/// way, if they are within the route that is shown. A light is the one or the other, so that a
/// driver that knows nothing of lights stops at red.
std::pair<double, double> gates_ahead_m(const autonomy::Stack& stack);
inline constexpr int kRouteAheadM = 80;

/// What the next turn calls for.
hal::Signal signal_for_route(const autonomy::RoutePlan& route);

}  // namespace fourway::tools
