#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/math/rng.h"
#include "common/road/road_map.h"
#include "sim/body/body.h"

namespace fourway::sim {

/// Stands for one of a scenario's `name`s. Many cars and obstacles may share one.
enum class NameId : std::uint32_t {};

/// A number that the seed chooses.
struct Range {
  double low = 0.0;
  double high = 0.0;

  double draw(Rng& rng) const { return rng.uniform(low, high); }
};

/// What a scenario can tell a human driver to do.
enum class Order : std::uint8_t {
  /// Drive normally again, whatever was ordered before.
  kGo,
  /// Stop at the next stop line and stay there.
  kQueue,
  kStall,
  kBrakeHard,
  kGoOutOfTurn,
  kDriveHeadOn,
  /// Stand, as a stalled car does, but without hazard lights.
  kWait,
};

enum class RouteEnd : std::uint8_t { kLeave, kStall, kLoop, kRoam };

enum class DrivingStyle : std::uint8_t { kOrdinary, kSteady };

/// A vehicle or a person that a scenario puts into the world.
struct CarPlan {
  ActorType type = ActorType::kCar;
  DrivingStyle style = DrivingStyle::kOrdinary;
  /// Those that are not given are drawn, to suit the type.
  std::optional<double> length_m{};
  std::optional<double> width_m{};
  std::optional<double> height_m{};
  std::optional<NameId> name{};
  bool is_hidden = false;
  /// Above 0, it is a latecomer: it appears at this tick, and nothing before that depends on it.
  Tick appears_at = 0;
  /// When it drives off the map, another comes in at one of the map's entrances.
  bool is_replaced = false;
  /// It is one of those replacements.
  bool is_newcomer = false;
  /// Of the front axle.
  LanePosition start{};
  /// Where it keeps to, from the middle of its lane. Without it, where its type usually does.
  std::optional<double> left_m{};
  /// From `start`. Empty for a car that roams from the outset.
  std::vector<LaneSpan> route{};
  /// What a car that loops drives again and again after `route`.
  std::vector<LaneSpan> lap{};
  /// The waypoints that those two were planned through, the next first.
  std::vector<NodeId> goals{};
  RouteEnd then = RouteEnd::kRoam;
  /// The speeds that the driver drifts between. Without it, somewhat under the limit.
  std::optional<Range> speed_mps{};
  std::optional<double> start_mps{};
  std::optional<Order> order{};
  /// It gives way to nobody, stops at no line and brakes for nothing.
  bool is_careless = false;
  /// With the seed, decides the car's size and its driving style. Without it, the car's id does.
  std::optional<std::uint32_t> character{};
  /// An actor off the lanes goes through these instead, and has no use for `start`, `route` and
  /// `lap`.
  std::vector<Vec2> through{};

  [[nodiscard]] bool is_off_lanes() const { return !through.empty(); }
  [[nodiscard]] Pose front_axle(const RoadMap& map) const {
    return is_off_lanes() ? Pose{through[0], unit(through[1] - through[0])}
                          : map.pose_at(start).to_world(Pose{{0.0, left_m.value_or(0.0)}});
  }
};

/// The same car, starting `ahead_m` further along its route, which must be that long or a loop.
CarPlan moved_ahead(const RoadMap& map, CarPlan plan, double ahead_m);

}  // namespace fourway::sim
