#pragma once

#include <fmt/core.h>

#include <string>

/// Pieces of OpenSCENARIO, so that a test can say a scenario in a few lines.
namespace fourway::test::xosc {

inline std::string vehicle(const std::string& name, const std::string& category = "car",
                           const std::string& size = R"(length="4.4" width="1.8" height="1.5")") {
  return fmt::format(
      R"(<ScenarioObject name="{0}"><Vehicle name="{0}" vehicleCategory="{1}"><BoundingBox>
<Center x="1.2" y="0" z="0"/><Dimensions {2}/></BoundingBox></Vehicle></ScenarioObject>)",
      name, category, size);
}

/// At a rate, or at once.
inline std::string speed(double speed_mps, double rate_mps2 = 0.0) {
  return fmt::format(
      R"(<PrivateAction><LongitudinalAction><SpeedAction>
<SpeedActionDynamics dynamicsShape="{}" dynamicsDimension="rate" value="{}"/><SpeedActionTarget>
<AbsoluteTargetSpeed value="{}"/></SpeedActionTarget></SpeedAction></LongitudinalAction></PrivateAction>)",
      rate_mps2 > 0.0 ? "linear" : "step", rate_mps2, speed_mps);
}

inline std::string start(const std::string& name, const std::string& pose, double speed_mps) {
  return fmt::format(
      R"(<Private entityRef="{}"><PrivateAction><TeleportAction><Position><WorldPosition {}/>
</Position></TeleportAction></PrivateAction>{}</Private>)",
      name, pose, speed(speed_mps));
}

inline std::string by_value(const std::string& test, const std::string& edge = "none",
                            double delay_s = 0.0) {
  return fmt::format(
      R"(<ConditionGroup><Condition name="c" delay="{}" conditionEdge="{}"><ByValueCondition>{}
</ByValueCondition></Condition></ConditionGroup>)",
      delay_s, edge, test);
}

inline std::string from(double time_s, const std::string& edge = "none", double delay_s = 0.0) {
  return by_value(
      fmt::format(R"(<SimulationTimeCondition rule="greaterOrEqual" value="{}"/>)", time_s), edge,
      delay_s);
}

inline std::string event(const std::string& name, const std::string& action,
                         const std::string& trigger,
                         const std::string& attributes = R"(priority="parallel")") {
  return fmt::format(
      R"(<Event name="{0}" {1}><Action name="{0}_action">{2}</Action><StartTrigger>{3}</StartTrigger></Event>)",
      name, attributes, action, trigger);
}

struct Scenario {
  std::string entities = vehicle("Ego");
  std::string init = start("Ego", R"(x="0" y="0")", 10.0);
  /// They are the ego's.
  std::string events{};
  std::string declarations{};
  double end_s = 10.0;

  [[nodiscard]] std::string text() const {
    return fmt::format(
        R"(<OpenSCENARIO><FileHeader revMajor="1" revMinor="2"/>{}<RoadNetwork/>
<Entities>{}</Entities><Storyboard><Init><Actions>{}</Actions></Init><Story name="s"><Act name="a">
<ManeuverGroup name="g" maximumExecutionCount="1"><Actors selectTriggeringEntities="false">
<EntityRef entityRef="Ego"/></Actors><Maneuver name="m">{}</Maneuver></ManeuverGroup></Act></Story>
<StopTrigger>{}</StopTrigger></Storyboard></OpenSCENARIO>)",
        declarations, entities, init, events, from(end_s));
  }
};

}  // namespace fourway::test::xosc
