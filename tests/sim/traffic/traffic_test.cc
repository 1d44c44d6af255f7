#include <gtest/gtest.h>

#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

/// Humans on a map.
class Street {
 public:
  Street(RoadMap road_map, std::uint64_t seed)
      : map(std::move(road_map)), roads(map, limits()), traffic(roads, seed) {}

  void add(const sim::CarPlan& plan) {
    plans_.push_back(plan);
    const sim::BodyId id{static_cast<std::uint32_t>(plans_.size())};
    // As in the world, a car whose place is taken appears when there is room.
    for (Tick waited = 0; !traffic.try_add(id, plans_.back(), bodies_); ++waited) {
      ASSERT_LT(waited, to_ticks(60.0));
      ASSERT_TRUE(run(kTickS));
    }
    bodies_.clear();
    traffic.append_bodies(bodies_);
  }

  /// From `along_m` past a waypoint to another one.
  void add(std::string_view from, double along_m, std::string_view to,
           std::optional<sim::Order> order = std::nullopt) {
    sim::CarPlan plan;
    plan.name = sim::NameId{static_cast<std::uint32_t>(plans_.size())};
    plan.start = node_at(map, from).on_lane;
    plan.start.along_m += along_m;
    for (const Leg& leg :
         RouteSearch(map, {}, {}).from_lane(plan.start, id_at(map, to)).value_or(Route{}))
      plan.route.push_back(leg.span);
    plan.then = sim::RouteEnd::kLeave;
    plan.order = order;
    add(plan);
  }

  /// Checks in every tick that nobody touches, jumps or has stood for too long.
  testing::AssertionResult run(double seconds, double longest_wait_s = kInfinity) {
    for (const Tick end = now + to_ticks(seconds); now < end; ++now) {
      const std::vector<sim::Body> before = std::exchange(bodies_, {});
      std::vector<sim::Body> all = before;
      if (const auto found = robot.find(now); found != robot.end())
        all.insert(all.begin(), found->second);
      traffic.step(now, all);
      traffic.append_bodies(bodies_);
      for (std::size_t i = 0; i < bodies_.size(); ++i) {
        const sim::Body& body = bodies_[i];
        if (body.speed_mps > 0.0 || !last_moved_.contains(body.id)) last_moved_[body.id] = now;
        const char* fault =
            to_seconds(now - last_moved_[body.id]) > longest_wait_s ? "is locked up" : nullptr;
        if (before.size() == bodies_.size() &&
            distance(before[i].centre(), body.centre()) > body.speed_mps * kTickS + 0.1)
          fault = "jumped";
        if (touches_another(i)) fault = "collided";
        if (fault != nullptr) {
          return testing::AssertionFailure()
                 << "car " << index_of(body.id) << " " << fault << " at " << to_seconds(now)
                 << " s, at " << body.centre().x << ", " << body.centre().y;
        }
      }
    }
    return testing::AssertionSuccess();
  }

  RoadMap map;
  sim::Roads roads;
  sim::Traffic traffic;
  Tick now = 0;
  /// Where a robot is at each tick, if there is one.
  std::map<Tick, sim::Body> robot;

 private:
  [[nodiscard]] Mission limits() const {
    Mission mission;
    for (const Node& node : map.nodes) mission.speed_limits_mps[node.id.area] = 20.0 * kMpsPerMph;
    return mission;
  }
  [[nodiscard]] bool touches_another(std::size_t car) const {
    const Box& box = bodies_[car].footprint;
    for (const sim::Body& other : std::span(bodies_).first(car)) {
      const Vec2& at = other.footprint.centre.position;
      if (std::abs(at.x - box.centre.position.x) < 6.0 &&
          std::abs(at.y - box.centre.position.y) < 6.0 && axis_gap_m(box, other.footprint) < 0.0)
        return true;
    }
    return false;
  }

  std::deque<sim::CarPlan> plans_;
  std::vector<sim::Body> bodies_;
  std::map<sim::BodyId, Tick> last_moved_;
};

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
  ASSERT_TRUE(street.run(30.0));
  const std::vector<sim::Human>& humans = street.traffic.humans();
  for (std::size_t i = 1; i < humans.size(); ++i) {
    EXPECT_NEAR(axis_gap_m(humans[i - 1].as_body().footprint, humans[i].as_body().footprint),
                humans[i].temperament.standstill_gap_m, 0.3);
    EXPECT_NE(humans[i - 1].temperament.headway_s, humans[i].temperament.headway_s);
  }
}

void expect_an_hour_without_trouble(RoadMap map, std::string_view near, int cars) {
  Street street(std::move(map), 3);
  for (const sim::CarPlan& plan :
       sim::plan_roaming_cars(street.roads, cars, id_at(street.map, near), {}, 3))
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
