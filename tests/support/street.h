#pragma once

#include <gtest/gtest.h>

#include <deque>
#include <map>

#include "common/road/route_search.h"
#include "sim/traffic/traffic.h"
#include "tests/support/fixtures.h"

namespace fourway::test {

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
      ASSERT_LT(waited, to_ticks(200.0));
      ASSERT_TRUE(run(kTickS));
    }
    bodies_.clear();
    traffic.append_bodies(bodies_);
  }

  /// From `along_m` past a waypoint to another one.
  void add(std::string_view from, double along_m, std::string_view to,
           std::optional<sim::Order> order = std::nullopt,
           sim::ActorType type = sim::ActorType::kCar) {
    sim::CarPlan plan;
    plan.type = type;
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

  void add_people(int count, std::string_view near) {
    walkways = sim::derive_walkways(map, {}, true);
    std::uint32_t id = 100'000;
    for (const sim::FootNodeId start : place_people(walkways, map, count, id_at(map, near), {}, 1))
      traffic.add(sim::Pedestrian(sim::BodyId{++id}, start, walkways, 1));
  }

  /// `along_m` past a waypoint, and `left_m` beside its lane.
  void park(std::string_view at, double along_m, double left_m) {
    LanePosition place = node_at(map, at).on_lane;
    place.along_m += along_m;
    obstacles.push_back(sim::usual_obstacle(sim::BodyKind::kParkedCar,
                                            map.pose_at(place).to_world(Pose{{0.0, left_m}})));
    obstacles.back().id = sim::BodyId{static_cast<std::uint32_t>(200'000 + obstacles.size())};
    traffic.set_obstacles(obstacles);
  }

  [[nodiscard]] const std::vector<sim::Body>& bodies() const { return bodies_; }

  /// Checks in every tick that nobody touches, jumps or has stood for too long.
  testing::AssertionResult run(double seconds, double longest_wait_s = kInfinity) {
    for (const Tick end = now + to_ticks(seconds); now < end; ++now) {
      const std::vector<sim::Body> before = std::exchange(bodies_, {});
      std::vector<sim::Body> all = before;
      if (const auto found = robot.find(now); found != robot.end())
        all.insert(all.begin(), found->second);
      all.insert(all.end(), obstacles.begin(), obstacles.end());
      traffic.step(now, all);
      traffic.append_bodies(bodies_);
      for (std::size_t i = 0; i < bodies_.size(); ++i) {
        const sim::Body& body = bodies_[i];
        if (body.speed_mps > 0.0 || !last_moved_.contains(body.id)) last_moved_[body.id] = now;
        const char* fault =
            to_seconds(now - last_moved_[body.id]) > longest_wait_s ? "is locked up" : nullptr;
        if (before.size() == bodies_.size() && before[i].id == body.id &&
            distance(before[i].centre(), body.centre()) > body.speed_mps * kTickS + 0.1)
          fault = "jumped";
        if (touches_another(i)) fault = "collided";
        if (fault != nullptr) {
          return testing::AssertionFailure()
                 << name_of(body) << " " << index_of(body.id) << " " << fault << " at "
                 << to_seconds(now) << " s, at " << body.centre().x << ", " << body.centre().y;
        }
      }
    }
    return testing::AssertionSuccess();
  }

  RoadMap map;
  sim::Roads roads;
  sim::Walkways walkways;
  sim::Traffic traffic;
  Tick now = 0;
  /// They are checked for contact too.
  std::vector<sim::Body> obstacles;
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
      if (std::abs(at.x - box.centre.position.x) < 13.0 &&
          std::abs(at.y - box.centre.position.y) < 13.0 && axis_gap_m(box, other.footprint) < 0.0)
        return true;
    }
    return std::any_of(obstacles.begin(), obstacles.end(), [&](const sim::Body& other) {
      return axis_gap_m(box, other.footprint) < 0.0;
    });
  }

  std::deque<sim::CarPlan> plans_;
  std::vector<sim::Body> bodies_;
  std::map<sim::BodyId, Tick> last_moved_;
};

}  // namespace fourway::test
