#pragma once

#include <set>

#include "tests/support/fixtures.h"

namespace fourway::test {

using Rules = std::set<std::string_view>;

inline constexpr sim::BodyKind kHuman = sim::BodyKind::kHuman;
inline constexpr sim::BodyKind kParked = sim::BodyKind::kParkedCar;
/// The bumper is then 0.3 m short of the waypoint.
inline constexpr Vec2 kAtLine{-2.7, 0.0};

/// A driver that does exactly as it is told, however badly. Places are of the car's centre, in
/// metres ahead of and to the left of a waypoint.
class Puppet {
 public:
  Puppet(const std::string& course, std::string_view waypoint, Vec2 start,
         std::string_view checkpoint)
      : Puppet(shipped_map(course), waypoint, start, checkpoint) {}
  Puppet(RoadMap map, std::string_view waypoint, Vec2 start, std::string_view checkpoint)
      : map_(std::move(map)),
        lights_(map_.lights.size()),
        frame_(node_at(map_, waypoint).pose),
        referee_(map_, to_ticks(3600.0), std::nullopt) {
    mission_.checkpoints = {id_at(map_, checkpoint)};
    for (const Node& node : map_.nodes) mission_.speed_limits_mps[node.id.area] = 15.0 * kMpsPerMph;
    scene.map = &map_;
    scene.lights = &lights_;
    scene.mission = &mission_;
    scene.shape = vehicross().body;
    scene.car = {sim::BodyId{0},
                 sim::BodyKind::kRobot,
                 {{frame_.to_world(start), frame_.direction}, 2.4, 1.06},
                 0.0,
                 1.7};
  }

  /// Another car, which holds its speed and heading.
  Puppet& with(sim::BodyKind kind, Vec2 at, double heading_deg = 0.0, double speed_mps = 0.0) {
    const Box box{frame_.to_world(Pose{at, direction_of(radians(heading_deg))}), 2.3, 0.9};
    scene.others.push_back({sim::BodyId{static_cast<std::uint32_t>(scene.others.size() + 1)}, kind,
                            box, 0.0, 1.5, speed_mps});
    return *this;
  }
  Puppet& then_to(std::string_view checkpoint) {
    mission_.checkpoints.push_back(id_at(map_, checkpoint));
    return *this;
  }
  Puppet& signal(hal::Signal signal) {
    scene.car.signal = signal;
    return *this;
  }
  /// At every light.
  Puppet& shown(LampColour ball, LampColour arrow = LampColour::kDark) {
    for (Aspect& light : lights_) light = {ball, arrow};
    return *this;
  }
  Puppet& wait(double seconds) {
    scene.car.speed_mps = 0.0;
    for (Tick tick = 0; tick < to_ticks(seconds); ++tick) step();
    return *this;
  }
  /// In a straight line; backwards if the speed is negative.
  Puppet& to(Vec2 place, double speed_mps = 4.0) {
    Pose& pose = scene.car.footprint.centre;
    const Vec2 target = frame_.to_world(place);
    pose.direction = unit((target - pose.position) * speed_mps);
    scene.car.speed_mps = speed_mps;
    while (distance(pose.position, target) > 1e-6) {
      const double step_m = std::min(std::abs(speed_mps) * kTickS, distance(pose.position, target));
      pose.position += unit(target - pose.position) * step_m;
      scene.odometer_m += step_m;
      step();
    }
    return *this;
  }
  /// Along the exit between two waypoints, with the front axle on it.
  Puppet& through(const std::string& exit) {
    std::size_t index = 0;
    while (map_.lane_name(static_cast<LaneId>(index)) != exit) ++index;
    const Curve& centre = map_.lanes[static_cast<LaneId>(index)].centre;
    const double start_m = centre.pose_at(0.0).to_local(scene.front_axle().position).x;
    scene.car.speed_mps = 4.0;
    for (int i = 1; start_m + 0.2 * i < centre.length_m() + 8.0; ++i) {
      scene.car.footprint = scene.shape.footprint(
          scene.shape.drawn_to(scene.rear_axle(), centre.point_at(start_m + 0.2 * i)));
      scene.odometer_m += 0.2;
      step();
    }
    return *this;
  }

  [[nodiscard]] sim::Verdict verdict() const { return referee_.verdict(mission_); }
  [[nodiscard]] Rules broken() const {
    Rules rules;
    for (const sim::Violation& violation : referee_.violations())
      rules.insert(sim::info_of(violation.rule).code);
    return rules;
  }

  sim::Scene scene;

 private:
  void step() {
    ++scene.tick;
    for (sim::Body& other : scene.others)
      other.footprint.centre.position += other.velocity_mps() * kTickS;
    if (!referee_.outcome()) referee_.judge(scene);
  }

  RoadMap map_;
  Aspects lights_;
  Mission mission_;
  Pose frame_;
  sim::Referee referee_;
};

/// The oncoming lane is 4.1 m to the left, and the checkpoint 146 m ahead.
inline Puppet on_the_straight() { return {"proving_ground", "1.1.2", {0.0, 0.0}, "1.1.5"}; }
inline Puppet at_the_four_way() { return {"area_c", "3.1.13", {-35.0, 0.0}, "2.1.7"}; }
/// The main road's lanes are 5.45 and 9.55 m past the line, the nearer one running to the right.
inline Puppet at_the_side_street() { return {"proving_ground", "2.2.3", {-20.0, 0.0}, "1.1.10"}; }
inline Puppet at_the_left_turn() { return {"proving_ground", "1.1.7", {-20.0, 0.0}, "2.1.3"}; }

}  // namespace fourway::test
