#include <fmt/core.h>

#include "autonomy/stack.h"

namespace fourway::autonomy {
namespace {

std::string describe_threat(const Observation& observation, std::string_view where) {
  if (observation.is_clear || observation.time_s == kInfinity)
    return fmt::format("giving way to traffic {}", where);
  if (observation.is_blind) return fmt::format("cannot see far enough {}", where);
  if (observation.time_s == 0.0) return fmt::format("a car is passing {}", where);
  return fmt::format("a car is {:.1f} s away {}", observation.time_s, where);
}

}  // namespace

std::string explain(const Stack& stack) {
  const Observations& seen = stack.observations();
  switch (stack.navigator().reason()) {
    case Reason::kSpeedLimit:
      return "keeping to the speed limit";
    case Reason::kBend:
      return "slowing for a bend";
    case Reason::kSteering:
      return "letting the steering catch up";
    case Reason::kEndOfRoute:
      return "coming to the end of the route";
    case Reason::kStopLine:
      return "stopping at the line";
    case Reason::kPrecedence:
      return fmt::format(
          "waiting for {} that got here first",
          seen.intersection.count == 1 ? "a car" : fmt::format("{} cars", seen.intersection.count));
    case Reason::kTraffic:
      return seen.merging.jam != Jam::kNone ? "no room to get through the junction"
                                            : describe_threat(seen.merging, "on the way across");
    case Reason::kCannotSee:
      return "cannot see far enough to go on";
    case Reason::kCarAhead:
      return fmt::format("following a car {:.0f} m ahead", seen.nearest_forward.distance_m);
    case Reason::kObstacle:
      return "something stands in the way";
    case Reason::kIntruder:
      return "braking for a car that is moving into our way";
    case Reason::kOncoming:
      return "getting out of the way of a car in our lane";
    case Reason::kSafety:
      return "braking hard: the wheels point at something";
    case Reason::kPassingLane:
      return describe_threat(seen.adjacent_left, "in the next lane");
    case Reason::kManoeuvre:
      return "manoeuvring";
    case Reason::kPlanning:
      return "planning";
    case Reason::kSpotTaken:
      return "waiting for the parking spot to come free";
    case Reason::kNoRoute:
      return "no way on has been found";
    case Reason::kPaused:
      return "paused";
    case Reason::kDisabled:
      return "disabled";
    case Reason::kDeviceFault:
      return std::string(info_of(stack.health().gravest().value()).description);
    case Reason::kMissionComplete:
      return "mission complete";
  }
  return {};
}

}  // namespace fourway::autonomy
