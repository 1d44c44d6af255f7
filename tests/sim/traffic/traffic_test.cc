#include <gtest/gtest.h>

#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tests/support/street.h"

namespace fourway::test {
namespace {

/// The stop lines of the site visit's crossing, anticlockwise from the north, and the road that
/// leaves beside each.
constexpr std::array<std::string_view, 4> kStops{"1.2.11", "2.1.9", "2.2.9", "1.1.11"};
constexpr std::array<std::string_view, 4> kWaysOut{"1.1.2", "2.2.2", "2.1.2", "1.2.2"};

TEST(Traffic, FourSimultaneousArrivalsClearInAll81TurnCombinations) {
  const RoadMap map = shipped_map("site_visit");
  for (std::size_t combination = 0; combination < 81; ++combination) {
    Street street(map, combination);
    std::size_t turns = combination;
    // Each starts at rest on its line, so all four arrive in the same tick.
    for (std::size_t arm = 0; arm < kStops.size(); ++arm, turns /= 3)
      street.add(kStops[arm], -1.1, kWaysOut[(arm + 1 + turns % 3) % 4]);
    ASSERT_TRUE(street.run(0.1));
    for (const sim::Human& human : street.traffic.humans())
      ASSERT_TRUE(human.gate && human.gate->arrived == 0);
    ASSERT_TRUE(street.run(45.0)) << combination;
    EXPECT_TRUE(street.traffic.humans().empty()) << combination;
  }
}

/// The ids of the cars, in the order in which they set off from their lines.
std::vector<std::size_t> order_of_going(Street& street, double seconds) {
  std::vector<std::size_t> order;
  while (street.now < to_ticks(seconds) && street.run(kTickS)) {
    for (const sim::Human& human : street.traffic.humans()) {
      const bool is_known =
          std::find(order.begin(), order.end(), index_of(human.id)) != order.end();
      if (human.gate && human.gate->is_committed && !is_known) order.push_back(index_of(human.id));
    }
  }
  return order;
}

TEST(Traffic, GoesInOrderOfArrivalAndFromTheRightOnATie) {
  Street staggered(shipped_map("site_visit"), 1);
  staggered.add(kStops[0], -24.0, kWaysOut[2]);
  staggered.add(kStops[1], -3.0, kWaysOut[3]);
  staggered.add(kStops[3], -11.0, kWaysOut[1]);
  EXPECT_EQ(order_of_going(staggered, 30.0), (std::vector<std::size_t>{2, 3, 1}));

  Street tied(shipped_map("site_visit"), 1);
  tied.add(kStops[0], -1.1, kWaysOut[2]);
  tied.add(kStops[1], -1.1, kWaysOut[3]);
  EXPECT_EQ(order_of_going(tied, 30.0), (std::vector<std::size_t>{2, 1}));
}

/// When a human sets off from the crossing, with another car arriving from the north. That car is
/// a human whose motion goes into `other`, or else a robot that repeats it.
Tick time_of_going(std::size_t arm, double along_m, std::size_t others_way,
                   std::map<Tick, sim::Body>& other) {
  Street street(shipped_map("site_visit"), 1);
  street.robot = other;
  street.add(kStops[arm], along_m, kWaysOut[(arm + 2) % 4]);
  if (street.robot.empty()) street.add(kStops[0], -6.0, kWaysOut[others_way]);
  Tick going = 0;
  while (street.now < to_ticks(30.0)) {
    for (const sim::Human& human : street.traffic.humans()) {
      if (human.id == sim::BodyId{2})
        (other[street.now] = human.as_body()).kind = sim::BodyKind::kRobot;
      if (human.id == sim::BodyId{1} && going == 0 && human.gate && human.gate->is_committed)
        going = street.now;
    }
    EXPECT_TRUE(street.run(kTickS));
  }
  return going;
}

// Its moves can only be seen once they are made, so the times differ by a few ticks.
TEST(Traffic, TreatsARobotAsItTreatsAHuman) {
  for (std::size_t arm = 1; arm < 4; ++arm) {
    for (std::size_t others_way = 1; others_way < 4; ++others_way) {
      for (const double along_m : {-3.0, -6.0, -12.0}) {
        std::map<Tick, sim::Body> other;
        const Tick after_human = time_of_going(arm, along_m, others_way, other);
        const Tick after_robot = time_of_going(arm, along_m, others_way, other);
        EXPECT_GT(after_human, 0);
        EXPECT_NEAR(to_seconds(after_robot), to_seconds(after_human), 0.21)
            << "arm " << arm << ", way " << others_way << ", from " << along_m;
      }
    }
  }
}

TEST(Traffic, RoamsOnAlongTheLanesFromARouteThatEndsWithAJunction) {
  Street street(shipped_map("site_visit"), 1);
  sim::CarPlan plan;
  plan.start = node_at(street.map, kStops[0]).on_lane;
  plan.start.along_m -= 10.0;
  const Route route =
      RouteSearch(street.map, {}, {}).from_lane(plan.start, id_at(street.map, "2.1.1")).value();
  for (const Leg& leg : route) plan.route.push_back(leg.span);
  ASSERT_EQ(street.map.lanes[plan.route.back().lane].kind, LaneKind::kExit);
  plan.then = sim::RouteEnd::kRoam;
  street.add(plan);
  for (int second = 0; second < 30; ++second) {
    ASSERT_TRUE(street.run(1.0));
    ASSERT_FALSE(street.map.lanes_near(street.bodies().at(0).centre(), 2.0).empty()) << second;
  }
}

TEST(Traffic, DoesNotWaitForEverForACarThatNeverGoes) {
  Street street(shipped_map("site_visit"), 1);
  street.add(kStops[0], -1.1, kWaysOut[2], sim::Order::kQueue);
  street.add(kStops[1], -10.0, kWaysOut[3]);
  EXPECT_TRUE(order_of_going(street, 12.0).empty());
  EXPECT_EQ(order_of_going(street, 25.0), (std::vector<std::size_t>{2}));
}

TEST(Traffic, DoesNotEnterAJunctionThatItCouldNotLeave) {
  Street street(shipped_map("site_visit"), 1);
  street.add("2.1.1", 6.0, kWaysOut[2], sim::Order::kStall);
  street.add(kStops[0], -8.0, kWaysOut[2]);
  EXPECT_TRUE(order_of_going(street, 40.0).empty());
  street.traffic.give_order(sim::NameId{0}, sim::Order::kGo);
  EXPECT_EQ(order_of_going(street, 60.0), (std::vector<std::size_t>{2}));
}

TEST(Traffic, StopsBehindACarThatBrakesHardAndDriversDiffer) {
  Street street(shipped_map("proving_ground"), 4);
  for (const double along_m : {80.0, 55.0, 30.0}) street.add("1.1.1", along_m, "1.1.10");
  ASSERT_TRUE(street.run(12.0));
  street.traffic.give_order(sim::NameId{0}, sim::Order::kBrakeHard);
  ASSERT_TRUE(street.run(1.0));
  // Without hazard lights it is queued behind, and not driven round.
  street.traffic.give_order(sim::NameId{0}, sim::Order::kWait);
  ASSERT_TRUE(street.run(30.0));
  const std::vector<sim::Human>& humans = street.traffic.humans();
  for (std::size_t i = 1; i < humans.size(); ++i) {
    const double gap_m =
        axis_gap_m(humans[i - 1].as_body().footprint, humans[i].as_body().footprint);
    // What it lost in reacting, it does not get back.
    EXPECT_GT(gap_m, 1.5);
    EXPECT_LT(gap_m, humans[i].temperament.standstill_gap_m + 0.3);
    EXPECT_NE(humans[i - 1].temperament.headway_s, humans[i].temperament.headway_s);
  }
}

void expect_an_hour_without_trouble(RoadMap map, std::string_view near, int cars) {
  Street street(std::move(map), 3);
  for (const sim::CarPlan& plan : sim::plan_roaming_cars(street.roads, cars, sim::Scenario().mix,
                                                         id_at(street.map, near), {}, 3))
    street.add(plan);
  EXPECT_TRUE(street.run(3600.0, 300.0));
  EXPECT_EQ(street.traffic.humans().size(), static_cast<std::size_t>(cars));
}

TEST(Traffic, AnHourOfDenseTrafficAtFourWayStops) {
  expect_an_hour_without_trouble(shipped_map("area_c"), "3.1.2", 45);
}
TEST(Traffic, AnHourOfDenseTrafficAtPriorityJunctions) {
  expect_an_hour_without_trouble(shipped_map("area_a"), "3.1.2", 16);
}

TEST(Traffic, AnHourOfDenseTrafficOnDarpasStreets) {
  SKIP_WITHOUT_SHARED();
  expect_an_hour_without_trouble(map_from_file(shared_path("maps/darpa/nqe.rndf")), "10.1.2", 70);
}

}  // namespace
}  // namespace fourway::test
