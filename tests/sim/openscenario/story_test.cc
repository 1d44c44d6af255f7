// The standard's life cycle, and what the reader refuses.

#include <gmock/gmock.h>

#include "sim/openscenario/distribution.h"
#include "sim/openscenario/performance.h"
#include "sim/openscenario/story_reader.h"
#include "tests/support/fixtures.h"
#include "tests/support/story_text.h"

namespace fourway::test {
namespace {

namespace osc = sim::openscenario;
using testing::HasSubstr;
using xosc::event;
using xosc::from;
using xosc::speed;

osc::Story read(const xosc::Scenario& scenario, Warnings& warnings,
                const osc::Choices& choices = {}) {
  return osc::read_story({{"a.xosc", scenario.text()}, {}}, nullptr, choices, warnings);
}

std::string error_in(const xosc::Scenario& scenario, const osc::Choices& choices = {}) {
  Warnings warnings;
  return input_error_of([&] { read(scenario, warnings, choices); });
}

double speed_at(const xosc::Scenario& scenario, double time_s) {
  Warnings warnings;
  const osc::Story story = read(scenario, warnings);
  osc::Performance performance(story, true);
  for (Tick now = 0; now < to_ticks(time_s); ++now) {
    performance.step();
    performance.finish_tick();
  }
  return performance.cast()[story.ego].speed_mps;
}

TEST(Story, AnEdgeNeedsAChangeAndADelayHoldsItBack) {
  EXPECT_EQ(speed_at({.events = event("e", speed(5), from(0, "rising"))}, 5), 10.0);
  EXPECT_EQ(speed_at({.events = event("e", speed(5), from(1, "falling"))}, 5), 10.0);
  const xosc::Scenario delayed{.events = event("e", speed(5), from(1, "rising", 2))};
  EXPECT_EQ(speed_at(delayed, 2.9), 10.0);
  EXPECT_EQ(speed_at(delayed, 3.1), 5.0);
}

TEST(Story, PrioritiesDecideBetweenEventsOfOneManeuver) {
  const std::string show = R"(<PrivateAction><VisibilityAction sensors="true"/></PrivateAction>)";
  const auto after = [&](const std::string& priority, const std::string& action, double time_s) {
    return speed_at({.events = event("slow", speed(6, 1), from(0)) +
                               event("next", action, from(1), "priority=\"" + priority + "\"")},
                    time_s);
  };
  EXPECT_NEAR(after("override", show, 3), 9.0, 0.03);
  EXPECT_NEAR(after("parallel", show, 3), 7.0, 0.03);
  EXPECT_NEAR(after("skip", speed(20), 3), 7.0, 0.03);
  EXPECT_EQ(after("skip", speed(20), 5), 20.0);
}

TEST(Story, AnEventRunsAsOftenAsItMayAndOthersCanWaitForIt) {
  const std::string add =
      R"(<GlobalAction><VariableAction variableRef="n"><ModifyAction><Rule><AddValue value="1"/>
</Rule></ModifyAction></VariableAction></GlobalAction>)";
  const auto after_counting_to = [&](int count) {
    const std::string test =
        fmt::format(R"(<VariableCondition variableRef="n" rule="equalTo" value="{}"/>)", count);
    return speed_at(
        {.events = event("add", add, from(1), R"(priority="parallel" maximumExecutionCount="3")") +
                   event("go", speed(20), xosc::by_value(test)),
         .declarations = R"(<VariableDeclarations><VariableDeclaration name="n" variableType="int"
value="0"/></VariableDeclarations>)"},
        3);
  };
  EXPECT_EQ(after_counting_to(3), 20.0);
  EXPECT_EQ(after_counting_to(4), 10.0);
  const xosc::Scenario chained{
      .events = event("slow", speed(8, 1), from(0)) +
                event("go", speed(20),
                      xosc::by_value(R"(<StoryboardElementStateCondition state="endTransition"
storyboardElementType="event" storyboardElementRef="slow"/>)"))};
  EXPECT_LT(speed_at(chained, 1.9), 9.0);
  EXPECT_EQ(speed_at(chained, 2.1), 20.0);
}

TEST(Story, WhatIsUnsupportedIsRefusedByElementAndLine) {
  const std::string command =
      R"(<UserDefinedAction><CustomCommandAction type="sh">touch x</CustomCommandAction></UserDefinedAction>)";
  EXPECT_THAT(error_in({.events = event("e", command, from(0))}),
              testing::ContainsRegex("a.xosc:[0-9]+: <UserDefinedAction> is not supported"));
  EXPECT_THAT(error_in({.declarations = "<Surprise/>"}), HasSubstr("a.xosc:1: <Surprise>"));
  EXPECT_THAT(error_in({.init = xosc::start("Egg", R"(x="0" y="0")", 1)}), HasSubstr("'Egg'"));
  Warnings warnings;
  read({.events = event("e", "<GlobalAction><EnvironmentAction/></GlobalAction>", from(0))},
       warnings);
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("<EnvironmentAction> is ignored")));
}

TEST(Story, AnInitialActionWithoutItsEntityIsRefused) {
  const std::string teleport = R"(<PrivateAction><TeleportAction><Position>
<WorldPosition x="0" y="0"/></Position></TeleportAction></PrivateAction>)";
  for (const std::string& action : {teleport, speed(5)})
    EXPECT_THAT(error_in({.init = action}),
                HasSubstr("<PrivateAction> must be inside a <Private>"));
}

TEST(Story, ParametersAreSetInAnyCaseAndKeepTheirConstraints) {
  const xosc::Scenario scenario{
      .init = xosc::start("Ego", R"(x="${sqrt($Far) + 1}" y="0")", 1),
      .declarations =
          R"(<ParameterDeclarations><ParameterDeclaration name="Far" parameterType="double"
value="4"><ConstraintGroup><ValueConstraint rule="lessThan" value="50"/></ConstraintGroup>
</ParameterDeclaration></ParameterDeclarations>)"};
  Warnings warnings;
  const osc::Story story = read(scenario, warnings, {{{"far", "36"}}, true, ""});
  EXPECT_EQ(osc::Performance(story, true).cast()[story.ego].spot.pose.position.x, 7.0);
  EXPECT_THROW(read(scenario, warnings, {{{"Far", "50"}}, true, ""}), osc::BrokenConstraint);
  EXPECT_THAT(error_in(scenario, {{{"Fur", "1"}}, true, ""}), HasSubstr("'Far'"));
}

osc::Distribution distribution(const std::string& body) {
  return {{"d.xosc", R"(<OpenSCENARIO><ParameterValueDistribution><ScenarioFile filepath="a"/>)" +
                         body + "</ParameterValueDistribution></OpenSCENARIO>"},
          1};
}

TEST(Distribution, ARangeEndsOnItsLimitAndAStepOfNothingIsRefused) {
  const auto range = [](const std::string& step) {
    return distribution(
        R"(<Deterministic><DeterministicSingleParameterDistribution parameterName="a">
<DistributionRange stepWidth=")" +
        step + R"("><Range lowerLimit="-0.3" upperLimit="0.3"/></DistributionRange>
</DeterministicSingleParameterDistribution></Deterministic>)");
  };
  ASSERT_EQ(range("0.1").size(), 7U);
  EXPECT_EQ(range("0.1")[3].at("a"), "0");
  EXPECT_EQ(range("0.1")[6].at("a"), "0.3");
  EXPECT_THAT(input_error_of([&] { range("0"); }), HasSubstr("d.xosc:2: <DistributionRange>"));
}

TEST(Distribution, StochasticValuesHaveTheirMeans) {
  const std::string unit = R"(<Range lowerLimit="0" upperLimit="1"/>)";
  for (
      const auto& [kind, mean] : std::vector<std::pair<std::string, double>>{
          {"<UniformDistribution>" + unit + "</UniformDistribution>", 0.5},
          {R"(<NormalDistribution expectedValue="0" variance="0.04">)" + unit +
               "</NormalDistribution>",
           0.16},
          {R"(<LogNormalDistribution expectedValue="0" variance="0.04"/>)", 1.02},
          {R"(<PoissonDistribution expectedValue="0.5"/>)", 0.5},
          {R"(<Histogram><Bin weight="1">)" + unit + "</Bin></Histogram>", 0.5},
          {R"(<ProbabilityDistributionSet><Element value="0" weight="1"/><Element value="1" weight="3"/>
</ProbabilityDistributionSet>)",
           0.75}}) {
    const osc::Distribution all = distribution(
        R"(<Stochastic numberOfTestRuns="4000"><StochasticDistribution parameterName="a">)" + kind +
        "</StochasticDistribution></Stochastic>");
    double sum = 0.0;
    for (std::uint64_t i = 0; i < all.size(); ++i) sum += std::stod(all[i].at("a"));
    EXPECT_NEAR(sum / 4000.0, mean, 0.035) << kind;
  }
}

}  // namespace
}  // namespace fourway::test
