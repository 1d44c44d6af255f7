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

/// Fills `table`, which has that shape, after `Session::look`. Not for the camera, whose pixels are
/// bytes.
void observe(Observation what, const Session& session, std::span<float> table);

/// How much of the route another driver is shown.
inline constexpr int kRouteAheadM = 80;

/// From the front bumper to the next hold line of each kind; infinite beyond `kRouteAheadM`.
struct HoldLinesAhead {
  double stop_m = kInfinity;
  double give_way_m = kInfinity;
};

/// A traffic light counts as a stop line unless it lets the car go, so that a driver that knows
/// nothing of lights still stops at red.
HoldLinesAhead hold_lines_ahead(const autonomy::Stack& stack);

/// What the next turn calls for.
hal::Signal signal_for_route(const autonomy::RoutePlan& route);

}  // namespace fourway::tools
