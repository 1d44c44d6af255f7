// When the road planner leaves the road for something head-on.

#include <gmock/gmock.h>

#include "tests/support/desk.h"

namespace fourway::test {
namespace {

using autonomy::ObjectClass;
using autonomy::Reason;
using autonomy::RoadPlan;
using autonomy::RoadUse;
using autonomy::Trajectory;

TEST(RoadPlanner, LeavesTheRoadOnlyForWhatComesDownItsLane) {
  for (const auto& [left_m, use] : {std::pair{0.0, RoadUse::kVerge}, {2.6, RoadUse::kOwnLane}}) {
    Desk desk(5.0);
    desk.goal.may_leave_lane = true;
    desk.add(ObjectClass::kVehicle, {60, left_m}, {-6, 0});
    const Trajectory chosen = desk.plan().chosen();
    EXPECT_EQ(chosen.use, use);
    EXPECT_GT(left_m - chosen.line.at(desk.here_m() + 35.0), 2.8);
  }
}

TEST(RoadPlanner, TheVergeIsNoWayRoundAStandingCar) {
  Desk desk(0.0);
  desk.goal.may_leave_lane = true;
  desk.add_fixed({14, -0.9}, {18.6, 0.9});
  desk.add(ObjectClass::kVehicle, {50, 0}, {-6, 0});
  EXPECT_LT(desk.plan().chosen().timetable.stations_m.back(), desk.here_m() + 12.0);
}

TEST(RoadPlanner, TheVergeIsNoWayPastTheCarAhead) {
  Desk desk(5.0);
  desk.goal.may_leave_lane = true;
  desk.add(ObjectClass::kVehicle, {25, 1.0}, {1.5, 0});
  desk.add(ObjectClass::kVehicle, {70, 0}, {-6, 0});
  const RoadPlan plan = desk.plan();
  const auto verge = std::find_if(plan.candidates.begin(), plan.candidates.end(),
                                  [](const Trajectory& one) { return one.use == RoadUse::kVerge; });
  ASSERT_NE(verge, plan.candidates.end());
  EXPECT_LT(verge->timetable.station_m(6.0) - desk.here_m(), 25.0 + 1.5 * 6.0 - 5.0);
}

TEST(RoadPlanner, DoesNotTakeToTheVergeJustBeforeAStopLine) {
  for (const auto& [line_m, use] : {std::pair{9.0, RoadUse::kOwnLane}, {90.0, RoadUse::kVerge}}) {
    Desk desk(5.0);
    desk.goal.may_leave_lane = true;
    desk.goal.stop_by(desk.here_m() + line_m, Reason::kStopLine);
    desk.add(ObjectClass::kVehicle, {60, 2.0}, {-4, 0});
    EXPECT_EQ(desk.plan().chosen().use, use) << line_m;
  }
}

TEST(RoadPlanner, DoesNotTakeToTheVergeForSomeoneOnFoot) {
  Desk desk(8.0);
  desk.goal.may_leave_lane = true;
  desk.add(ObjectClass::kPerson, {30, 0.8}, {-1.2, 0});
  for (const Trajectory& candidate : desk.plan().candidates)
    EXPECT_NE(candidate.use, RoadUse::kVerge);
}

}  // namespace
}  // namespace fourway::test
