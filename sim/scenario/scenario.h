#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/math/car_body.h"
#include "common/math/rng.h"
#include "common/road/route_search.h"
#include "common/text/json_reader.h"
#include "sim/scenario/fault.h"
#include "sim/world/body.h"

namespace fourway::sim {

inline constexpr int kScenarioFormatVersion = 1;

/// Stands for one of a scenario's `name`s. Many cars and obstacles may share one.
enum class NameId : std::uint32_t {};

/// A number that the seed chooses.
struct Range {
  double low = 0.0;
  double high = 0.0;

  double draw(Rng& rng) const { return rng.uniform(low, high); }
};

struct ObstaclePlan {
  std::optional<NameId> name;
  /// Absent from the world until an event makes it appear.
  bool is_hidden = false;
  Body body;
};

/// An obstacle of the size that its kind has unless a scenario says otherwise.
Body usual_obstacle(BodyKind kind, const Pose& centre);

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
};

enum class RouteEnd : std::uint8_t { kLeave, kStall, kLoop, kRoam };

struct CarPlan {
  std::optional<NameId> name;
  bool is_hidden = false;
  /// Of the front axle.
  LanePosition start;
  /// From `start`. Empty for a car that roams from the outset.
  std::vector<LaneSpan> route;
  /// What a car that loops drives again and again after `route`.
  std::vector<LaneSpan> lap;
  /// The waypoints that those two were planned through, the next first.
  std::vector<NodeId> goals;
  RouteEnd then = RouteEnd::kRoam;
  /// The speeds that the driver drifts between. Without it, somewhat under the limit.
  std::optional<Range> speed_mps;
  std::optional<Order> order;
  /// With the seed, decides the car's size and its driver's ways. Without it, the car's id does.
  std::optional<std::uint32_t> character;
  /// A car in a zone keeps to this instead, and has no use for `start`, `route`, `lap` and `then`.
  Curve line;

  [[nodiscard]] bool is_in_lot() const { return line.size() > 0; }
  [[nodiscard]] Pose front_axle(const RoadMap& map) const {
    return is_in_lot() ? line.pose_at(0.0) : map.pose_at(start);
  }
};

/// The same car, starting `ahead_m` further along its route, which must be that long or a loop.
CarPlan moved_ahead(const RoadMap& map, CarPlan plan, double ahead_m);

struct Trigger {
  enum class Kind : std::uint8_t { kTime, kNear, kStoppedAt };

  Kind kind = Kind::kTime;
  Tick tick = 0;
  Pose place;
  double within_m = 0.0;
  /// Which of our car's comings to the place sets it off, counting from 1.
  int visit = 1;
};

struct Action {
  enum class Kind : std::uint8_t {
    kAppear,
    kLeave,
    kOrder,
    kPause,
    kResume,
    kDisable,
    kBreak,
    kMend
  };

  Kind kind = Kind::kAppear;
  NameId target{};
  Order order = Order::kGo;
  FaultId fault{};

  [[nodiscard]] constexpr bool has_target() const {
    return kind == Kind::kAppear || kind == Kind::kLeave || kind == Kind::kOrder;
  }
  [[nodiscard]] constexpr bool is_of_fault() const {
    return kind == Kind::kBreak || kind == Kind::kMend;
  }
  friend constexpr bool operator==(const Action&, const Action&) = default;
};

struct Event {
  Trigger when;
  Tick delay = 0;
  std::vector<Action> actions;
};

/// Another car like ours, with a stack and a mission of its own.
struct RobotPlan {
  Pose start;
  Mission mission;
};

/// A scenario file, with everything that the seed decides already drawn.
struct Scenario {
  Tick duration = 0;
  /// With this, running out of time is a pass once so many laps are done.
  std::optional<int> goal_laps;
  /// Of our car's rear axle.
  Pose start;
  std::vector<ObstaclePlan> obstacles;
  std::vector<CarPlan> cars;
  std::vector<RobotPlan> robots;
  int roaming_cars = 0;
  std::vector<Fault> faults;
  /// These include the start and the end of each fault.
  std::vector<Event> events;
  /// In the order of `NameId`.
  std::vector<std::string> names;
};

/// How somebody else did, for a batch's report to show beside its own results.
struct PastResult {
  std::string name;
  std::string note;
  std::optional<int> laps;
  std::optional<double> time_s;
};

/// The part of a scenario that has to be known before its map is read.
struct ScenarioHeader {
  std::string description;
  std::string rndf;
  std::optional<std::string> mdf;
  std::vector<PastResult> compare_with{};
};

ScenarioHeader read_scenario_header(const JsonValue& root);

/// What the places in a scenario refer to.
struct Course {
  const RoadMap* map = nullptr;
  /// From an MDF. Without one, the scenario's own `mission` is driven, or else a tour.
  const Mission* mission = nullptr;
};

struct StagedScenario {
  Scenario scenario;
  Mission mission;
};

/// Throws InputError with the file and key for anything that is wrong.
StagedScenario read_scenario(const JsonValue& root, Course course, const CarBody& our_body,
                             std::uint64_t seed);

}  // namespace fourway::sim
