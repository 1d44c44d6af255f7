#include <fmt/core.h>

#include "autonomy/stack.h"

namespace fourway::autonomy {
namespace {

std::string describe_threat(const Observation& observation, std::string_view whence) {
  if (observation.is_clear || observation.time_s == kInfinity)
    return fmt::format("giving way to traffic {}", whence);
  if (observation.is_blind) return fmt::format("cannot see what may be coming {}", whence);
  if (observation.time_s == 0.0) return fmt::format("a car {} is passing", whence);
  return fmt::format("car {} in {:.1f} s", whence, observation.time_s);
}

/// Where the traffic on a lane comes from, as the car's driver would say it.
std::string_view whence(const Stack& stack, const std::optional<LanePosition>& place) {
  if (!place) return "across our way";
  // A car on an exit is known by the way that it came, not by the way that it turns.
  constexpr double kUpstreamM = 15.0;
  const Pose there =
      stack.briefing().map->pose_at({place->lane, std::max(place->along_m - kUpstreamM, 0.0)});
  const Vec2 heading = unrotate(there.direction, stack.perception().odometry().pose.direction);
  if (std::abs(heading.x) > std::abs(heading.y))
    return heading.x < 0.0 ? "from ahead" : "from behind";
  return heading.y < 0.0 ? "from the left" : "from the right";
}

}  // namespace

std::string explain(const Stack& stack) {
  if (stack.obeys_another()) return "another program is driving";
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
      return seen.merging.jam != Jam::kNone
                 ? "no room to get through the junction"
                 : describe_threat(seen.merging, whence(stack, seen.merging.threat_lane));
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
    case Reason::kAborting:
      return "giving up the pass";
    case Reason::kError:
      return "stopped by an error: " + stack.navigator().error();
    case Reason::kMissionComplete:
      return "mission complete";
  }
  return {};
}

}  // namespace fourway::autonomy
