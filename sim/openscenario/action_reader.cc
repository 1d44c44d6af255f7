#include <fmt/core.h>

#include "sim/openscenario/readers.h"

namespace fourway::sim::openscenario {
namespace {

constexpr double kUsualToleranceM = 1.0;
constexpr int kHighestLane = 100;

Dynamics::Curve read_curve(const Element& element) {
  return element.word<Dynamics::Curve>("dynamicsShape", {"step", "linear", "cubic", "sinusoidal"});
}

Dynamics read_dynamics(const Element& element) {
  // Files differ on whether braking has a rate under 0.
  return {read_curve(element),
          element.word<Dynamics::Dimension>("dynamicsDimension", {"time", "distance", "rate"}),
          std::abs(element.number("value"))};
}

SpeedTarget read_relative_speed(const Element& element, EntityId entity) {
  return {element.number("value"), entity,
          element.word<bool>("speedTargetValueType", {"delta", "factor"})};
}

action::Speed read_speed(const Element& element, const Context& context) {
  action::Speed speed;
  speed.dynamics = read_dynamics(element.child("SpeedActionDynamics"));
  speed.is_held = context.is_carla && speed.dynamics.curve == Dynamics::Curve::kStep &&
                  speed.dynamics.dimension != Dynamics::Dimension::kRate;
  const Element target = element.child("SpeedActionTarget").choice();
  if (target.name() == "AbsoluteTargetSpeed") {
    speed.target.value = target.number("value");
  } else if (target.name() == "RelativeTargetSpeed") {
    speed.target = read_relative_speed(target, context.entity(target));
    speed.is_continuous = target.boolean_or("continuous", false);
  } else {
    target.refuse();
  }
  return speed;
}

action::KeepDistance read_distance(const Element& element, const Context& context) {
  const bool is_lateral = element.name() == "LateralDistanceAction";
  action::KeepDistance keep;
  keep.entity = context.entity(element);
  keep.measure =
      read_measure(element, is_lateral ? Measure::Way::kLateral : Measure::Way::kLongitudinal);
  if (!is_lateral && element.has("distance") == element.has("timeGap"))
    element.fail("needs either a distance or a timeGap");
  keep.distance_m = std::abs(element.number_or("distance", 0.0));
  keep.time_gap_s = element.has("timeGap") ? element.size("timeGap") : 0.0;
  keep.side = is_lateral && element.number_or("distance", 0.0) >= 0.0 ? 0 : -1;
  if (element.has("displacement"))
    keep.side = (is_lateral ? element.word<int>("displacement", {"rightToReferencedEntity", "any",
                                                                 "leftToReferencedEntity"})
                            : element.word<int>("displacement", {"trailingReferencedEntity", "any",
                                                                 "leadingReferencedEntity"})) -
                1;
  keep.is_continuous = element.boolean_or("continuous", false);
  if (const std::optional<Element> limits = element.first("DynamicConstraints")) {
    const auto most = [&](const char* key) {
      return limits->has(key) ? limits->size(key) : kInfinity;
    };
    keep.limits = {most("maxSpeed"), most("maxAcceleration"), most("maxDeceleration"),
                   std::min(most("maxAccelerationRate"), most("maxDecelerationRate"))};
  }
  return keep;
}

action::Synchronize read_synchronize(const Element& element, Context& context) {
  action::Synchronize sync;
  sync.master = context.entity(element, "masterEntityRef");
  sync.masters_goal = read_position(element.child("TargetPositionMaster"), context);
  sync.goal = read_position(element.child("TargetPosition"), context);
  sync.masters_tolerance_m = element.number_or("targetToleranceMaster", kUsualToleranceM);
  sync.tolerance_m = element.number_or("targetTolerance", kUsualToleranceM);
  const std::optional<Element> holder = element.first("FinalSpeed");
  if (!holder) return sync;
  const Element speed = holder->choice();
  if (speed.name() != "AbsoluteSpeed" && speed.name() != "RelativeSpeedToMaster") speed.refuse();
  sync.final_speed = speed.name() == "AbsoluteSpeed" ? SpeedTarget{speed.size("value")}
                                                     : read_relative_speed(speed, sync.master);
  if (const std::optional<Element> steady = speed.first("TargetDistanceSteadyState"))
    sync.steady_m = steady->size("distance");
  if (const std::optional<Element> steady = speed.first("TargetTimeSteadyState"))
    sync.steady_s = steady->size("time");
  return sync;
}

/// The entity of a relative target, or nothing for an absolute one.
std::optional<EntityId> read_target(const Element& target, std::string_view what,
                                    const Context& context) {
  if (target.name() == fmt::format("Relative{}", what)) return context.entity(target);
  if (target.name() != fmt::format("Absolute{}", what)) target.refuse();
  return std::nullopt;
}

Action read_lateral(const Element& element, const Context& context) {
  if (context.story->roads.size() == 0) element.fail("needs a map, and there is none");
  if (element.name() == "LateralDistanceAction") return read_distance(element, context);
  if (element.name() == "LaneChangeAction") {
    const Element target = element.child("LaneChangeTarget").choice();
    if (std::abs(target.integer("value")) > kHighestLane) target.fail("value is far too large");
    return action::ChangeLane{read_dynamics(element.child("LaneChangeActionDynamics")),
                              target.integer("value"), read_target(target, "TargetLane", context),
                              element.number_or("targetLaneOffset", 0.0)};
  }
  if (element.name() != "LaneOffsetAction") element.refuse();
  const Element dynamics = element.child("LaneOffsetActionDynamics");
  const Element target = element.child("LaneOffsetTarget").choice();
  return action::Offset{
      {read_curve(dynamics), Dynamics::Dimension::kSecondRate,
       dynamics.has("maxLateralAcc") ? dynamics.size("maxLateralAcc") : kInfinity},
      target.number("value"),
      read_target(target, "TargetLaneOffset", context),
      element.boolean_or("continuous", false)};
}

action::Follow read_follow(const Element& element, Context& context) {
  std::optional<Element> trajectory = element.first("Trajectory");
  if (!trajectory) trajectory = element.first("CatalogReference");
  action::Follow follow{
      read_shape(trajectory ? *trajectory : element.child("TrajectoryRef").choice(), context),
      std::nullopt, element.number_or("initialDistanceOffset", 0.0)};
  if (const std::optional<Element> mode = element.first("TrajectoryFollowingMode"))
    follow.is_smooth = mode->word<bool>("followingMode", {"position", "follow"});
  const Element reference = element.child("TimeReference");
  reference.ignore({"None"});
  if (const std::optional<Element> timing = reference.first("Timing")) {
    follow.timing = {timing->word<bool>("domainAbsoluteRelative", {"relative", "absolute"}),
                     timing->number("scale"), timing->number("offset")};
    if (follow.timing->scale <= 0.0) timing->fail("needs a scale over 0");
    if (std::none_of(follow.shape.nodes.begin(), follow.shape.nodes.end(),
                     [](const Shape::Node& node) { return node.time_s.has_value(); }))
      timing->fail("is for a trajectory that has no times");
  }
  return follow;
}

Action read_routing(const Element& element, Context& context) {
  if (element.name() == "FollowTrajectoryAction") return read_follow(element, context);
  if (element.name() == "AssignRouteAction")
    return action::TakeRoute{read_waypoints(element.choice(), context)};
  if (element.name() != "AcquirePositionAction") element.refuse();
  return action::TakeRoute{{read_position(element.child("Position"), context)}, true};
}

Overrides read_overrides(const Element& element) {
  Overrides overrides;
  for (const Element& one : element.children()) {
    if (!one.boolean_or("active", false)) {
      one.ignore();
    } else if (one.name() == "Throttle") {
      overrides.throttle = std::min(one.size("value"), 1.0);
    } else if (one.name() == "Brake" || one.name() == "ParkingBrake") {
      const double value = one.first("BrakePercent").value_or(one).size("value");
      overrides.brake = std::min(std::max(value, overrides.brake.value_or(0.0)), 1.0);
    } else if (one.name() == "SteeringWheel") {
      overrides.wheel_rad = one.number("value");
    } else {
      one.fail("cannot be overridden");
    }
  }
  return overrides;
}

action::Control read_activation(const Element& element) {
  const bool is_given = element.has("lateral") || element.has("longitudinal");
  const bool steers = element.boolean_or("lateral", !is_given);
  const bool pedals = element.boolean_or("longitudinal", !is_given);
  if (steers != pedals) element.note("is for one direction, but a driver takes both or neither");
  return {steers || pedals};
}

/// Version 1.0 has an assignment and an override side by side.
Action read_controller(const Element& element) {
  Action action;
  if (const std::optional<Element> assignment = element.first("AssignControllerAction")) {
    assignment->ignore();
    if (assignment->boolean_or("activateLateral", false) ||
        assignment->boolean_or("activateLongitudinal", false))
      action = action::Control{};
  }
  if (const std::optional<Element> overrides = element.first("OverrideControllerValueAction"))
    action = read_overrides(*overrides);
  if (const std::optional<Element> activation = element.first("ActivateControllerAction"))
    action = read_activation(*activation);
  return action;
}

/// Indicators are more than looks, since a camera reads them.
Action read_appearance(const Element& element) {
  element.ignore();
  const std::optional<Element> light = element.first("LightType/VehicleLight");
  const std::string type = light ? light->text("vehicleLightType") : "";
  using enum hal::Signal;
  for (const auto& [name, signal] : {std::pair{"indicatorLeft", kLeft},
                                     {"indicatorRight", kRight},
                                     {"warningLights", kHazard}}) {
    if (type == name)
      return action::Indicate{element.child("LightState").text("mode") == "off" ? kNone : signal};
  }
  element.note("changes only how things look, and is ignored");
  return action::Nothing{};
}

Action read_private(const Element& element, Context& context) {
  const std::string_view name = element.name();
  if (name == "TeleportAction")
    return action::Teleport{read_position(element.child("Position"), context)};
  if (name == "SynchronizeAction") return read_synchronize(element, context);
  if (name == "LateralAction") return read_lateral(element.choice(), context);
  if (name == "RoutingAction") return read_routing(element.choice(), context);
  if (name == "ControllerAction") return read_controller(element);
  if (name == "ActivateControllerAction") return read_activation(element);
  if (name == "AppearanceAction") return read_appearance(element.choice());
  if (name == "VisibilityAction") {
    element.note("hides an entity only from the sensors");
    return action::Show{element.boolean_or("sensors", true)};
  }
  if (name != "LongitudinalAction") element.refuse();
  const Element kind = element.choice();
  if (kind.name() == "SpeedAction") return read_speed(kind, context);
  if (kind.name() != "LongitudinalDistanceAction") kind.refuse();
  return read_distance(kind, context);
}

action::SetValue read_set_value(const Element& element, const Context& context) {
  using enum action::SetValue::How;
  const Element change = element.choice();
  if (change.name() == "SetAction")
    return {context.value_key(element), kSet, change.text_or("value", "")};
  if (change.name() != "ModifyAction") change.refuse();
  const Element rule = change.child("Rule").choice();
  if (rule.name() != "AddValue" && rule.name() != "MultiplyByValue") rule.refuse();
  return {context.value_key(element), rule.name() == "AddValue" ? kAdd : kMultiply,
          fmt::format("{}", rule.number("value"))};
}

void read_global(const Element& element, Context& context, Part& part) {
  part.actors.clear();
  part.actors_from.reset();
  if (element.name() == "EnvironmentAction") {
    element.ignore();
    element.note("is ignored: it is always a fine day, and the road is dry");
  } else if (element.name() == "VariableAction" || element.name() == "ParameterAction") {
    part.action = read_set_value(element, context);
  } else if (element.name() == "EntityAction") {
    part.actors = {context.entity(element)};
    const Element kind = element.choice();
    if (kind.name() != "AddEntityAction" && kind.name() != "DeleteEntityAction") kind.refuse();
    part.action = action::Delete{};
    if (kind.name() == "AddEntityAction")
      part.action = action::Teleport{read_position(kind.child("Position"), context), true};
  } else {
    element.refuse();
  }
}

}  // namespace

void read_action(const Element& element, Context& context, Part& part) {
  if (element.name() == "GlobalAction") return read_global(element.choice(), context, part);
  if (element.name() != "PrivateAction") element.refuse();
  part.action = read_private(element.choice(), context);
}

}  // namespace fourway::sim::openscenario
