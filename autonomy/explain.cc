#include <fmt/core.h>

#include "autonomy/stack.h"

namespace fourway::autonomy {
namespace {

/// What the sentence needs to know of the road user that the car is held by.
struct Subject {
  ObjectClass kind = ObjectClass::kVehicle;
  std::optional<Vec2> direction{};
  double time_s = kInfinity;
  bool is_unseen = false;
};

Subject subject_of(const Stack& stack, const art2007::Observation& seen) {
  Subject subject{ObjectClass::kVehicle, std::nullopt, seen.is_clear ? kInfinity : seen.time_s,
                  seen.is_blind};
  // A car on an exit is known by the way that it came, not by the way that it turns.
  constexpr double kUpstreamM = 15.0;
  if (const std::optional<LanePosition>& place = seen.threat_lane)
    subject.direction = stack.briefing()
                            .map->pose_at({place->lane, std::max(place->along_m - kUpstreamM, 0.0)})
                            .direction;
  return subject;
}

const RoadPlan* plan_of(const Stack& stack) {
  if (stack.road() == nullptr || !stack.navigator().is_on_lanes()) return nullptr;
  const std::optional<RoadPlan>& plan = stack.road()->plan();
  return plan ? &*plan : nullptr;
}

Subject subject_of(const Stack& stack) {
  const bool is_next_lane = stack.navigator().reason() == Reason::kPassingLane;
  if (const art2007::RoadStates* paper = stack.paper_road())
    return subject_of(
        stack, is_next_lane ? paper->observations().adjacent_left : paper->observations().merging);
  const RoadPlan* plan = plan_of(stack);
  if (plan == nullptr) return {};
  const Cause& cause = is_next_lane && plan->way_round == WayRound::kBusy
                           ? plan->way_round_cause
                           : plan->chosen().policy.stop.cause;
  return {cause.kind, cause.time_s < kInfinity ? std::optional(cause.direction) : std::nullopt,
          cause.time_s};
}

std::string_view word_for(ObjectClass kind) {
  return kind == ObjectClass::kPerson       ? "person"
         : kind == ObjectClass::kTwoWheeler ? "rider"
                                            : "car";
}

/// Where it comes from, as the car's driver would say it.
std::string_view whence(const Stack& stack, const Subject& subject) {
  if (!subject.direction) return "across our way";
  const Vec2 heading = unrotate(*subject.direction, stack.perception().odometry().pose.direction);
  if (std::abs(heading.x) > std::abs(heading.y))
    return heading.x < 0.0 ? "from ahead" : "from behind";
  return heading.y < 0.0 ? "from the left" : "from the right";
}

std::string describe_threat(const Subject& subject, std::string_view from) {
  if (subject.time_s == kInfinity) return fmt::format("giving way to traffic {}", from);
  if (subject.is_unseen) return fmt::format("cannot see what may be coming {}", from);
  if (subject.time_s == 0.0) return fmt::format("a {} {} is passing", word_for(subject.kind), from);
  return fmt::format("{} {} in {:.1f} s", word_for(subject.kind), from, subject.time_s);
}

std::string describe_traffic(const Stack& stack) {
  const Subject subject = subject_of(stack);
  const RoadPlan* plan = plan_of(stack);
  if (plan != nullptr && plan->chosen().policy.stop.cause.reason == Reason::kTraffic &&
      !subject.direction)
    return "no room to get through the junction";
  return describe_threat(subject, whence(stack, subject));
}

std::string describe_precedence(const Stack& stack) {
  const int cars = stack.road() != nullptr ? stack.road()->cars_before()
                                           : stack.paper_road()->observations().intersection.count;
  return fmt::format("waiting for {} that got here first",
                     cars <= 1 ? "a car" : fmt::format("{} cars", cars));
}

std::string describe_lead(const Stack& stack) {
  Lead nearest{ObjectClass::kVehicle, kInfinity};
  if (const RoadPlan* plan = plan_of(stack)) {
    for (const Lead& lead : plan->chosen().policy.leads) {
      if (lead.station_m < nearest.station_m) nearest = lead;
    }
  }
  const double gap_m = stack.paper_road() != nullptr
                           ? stack.paper_road()->observations().nearest_forward.distance_m
                           : nearest.station_m - stack.commander().route().front_axle_m;
  if (gap_m == kInfinity) return "keeping back from the car ahead";
  return fmt::format("following a {} {:.0f} m ahead", word_for(nearest.kind), positive_part(gap_m));
}

std::string describe_light(const Stack& stack) {
  const std::optional<HoldLine>& line = stack.light_ahead().line();
  const LampColour colour =
      line && line->light
          ? stack.perception().lights().aspects()[*line->light].for_way(line->is_far_turn)
          : LampColour::kUnknown;
  if (colour == LampColour::kGreen) return "setting off at a green light";
  if (colour == LampColour::kAmber) return "stopping for an amber light";
  if (colour == LampColour::kRed) return "stopping for a red light";
  return colour == LampColour::kDark ? "stopping for a light that is off"
                                     : "stopping for a light that cannot be read";
}

}  // namespace

std::string explain(const Stack& stack) {
  if (stack.obeys_another()) return "another program is driving";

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
    case Reason::kLight:
      return describe_light(stack);
    case Reason::kPrecedence:
      return describe_precedence(stack);
    case Reason::kTraffic:
      return describe_traffic(stack);
    case Reason::kCannotSee:
      return "cannot see far enough to go on";
    case Reason::kCarAhead:
      return describe_lead(stack);
    case Reason::kObstacle:
      return "something stands in the way";
    case Reason::kIntruder:
      return fmt::format("braking for a {} that is moving into our way",
                         word_for(subject_of(stack).kind));
    case Reason::kOncoming:
      return fmt::format("getting out of the way of a {} in our lane",
                         word_for(subject_of(stack).kind));
    case Reason::kSafety:
      return "braking hard: the wheels point at something";
    case Reason::kCollisionCourse:
      return "braking hard: someone is on a collision course";
    case Reason::kPassingLane:
      return describe_threat(subject_of(stack), "in the next lane");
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
