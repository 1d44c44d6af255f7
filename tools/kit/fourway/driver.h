#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace fourway::driver {

// The installed interface for a driver of your own, in C++17. Implement `Driver`, call `serve` from
// `main`, and give the program to `fourway run --driver-cmd`. docs/your-driver.md explains each
// field. Later versions may add members at the end of a struct.

/// In the map's frame: x east, y north.
struct Point {
  double x_m = 0.0;
  double y_m = 0.0;
};

struct Pose {
  double x_m = 0.0;
  double y_m = 0.0;
  /// Anticlockwise from east.
  double heading_rad = 0.0;
};

enum class Gear : std::uint8_t { kPark, kReverse, kNeutral, kDrive };
enum class Signal : std::uint8_t { kNone, kLeft, kRight, kHazard };
enum class RunSwitch : std::uint8_t { kPause, kRun, kDisable };

struct Car {
  double length_m = 0.0;
  double width_m = 0.0;
  double wheelbase_m = 0.0;
  /// From the rear axle.
  double front_bumper_m = 0.0;
  double steering_limit_rad = 0.0;
  double steering_rate_radps = 0.0;
};

struct Lane {
  enum class Kind : std::uint8_t { kRoad, kExit, kChange };

  std::string name;
  Kind kind = Kind::kRoad;
  double width_m = 0.0;
  double speed_limit_mps = 0.0;
  std::vector<std::string> waypoints;
  std::vector<Point> centre;
};

struct Waypoint {
  std::string name;
  Pose pose;
  bool is_stop = false;
};

struct Zone {
  std::string name;
  double speed_limit_mps = 0.0;
  std::vector<Point> perimeter;
};

struct Briefing {
  Car car;
  /// The names of the waypoints to drive over, in order.
  std::vector<std::string> mission;
  std::vector<Lane> lanes;
  std::vector<Waypoint> waypoints;
  std::vector<Zone> zones;
};

/// What comes where the route's lanes end.
struct Manoeuvre {
  enum class Kind : std::uint8_t { kUTurn, kZone };

  Kind kind = Kind::kUTurn;
  Pose goal;
};

/// The next traffic light on the route.
struct Light {
  enum class Colour : std::uint8_t { kUnknown, kDark, kRed, kAmber, kGreen };

  /// From the front bumper to its stop line.
  double line_m = 0.0;
  /// For the way that the route takes.
  Colour colour = Colour::kUnknown;
  /// Whether oncoming traffic is held for our turn.
  bool is_arrow = false;
};

struct Route {
  /// A metre apart, from abreast of the front axle. Empty in a zone.
  std::vector<Point> points;
  /// One for each point.
  std::vector<double> speed_limits_mps;
  /// These three are measured from the front bumper.
  std::optional<double> stop_line_m;
  std::optional<double> give_way_m;
  double end_m = 0.0;
  /// The one that the next turn calls for.
  Signal signal = Signal::kNone;
  int checkpoints_reached = 0;
  std::optional<Manoeuvre> then;
  std::optional<Light> light{};
};

struct Track {
  enum class Kind : std::uint8_t { kCone, kStandingCar, kMovingCar };

  std::uint32_t id = 0;
  Kind kind = Kind::kCone;
  Pose centre;
  double length_m = 0.0;
  double width_m = 0.0;
  double vx_mps = 0.0;
  double vy_mps = 0.0;
};

/// What the sensors make of one 50 ms cycle.
struct Cycle {
  std::int64_t tick = 0;
  double time_s = 0.0;
  RunSwitch run_switch = RunSwitch::kRun;
  /// Of the rear axle.
  Pose pose;
  double speed_mps = 0.0;
  double yaw_rate_radps = 0.0;
  double steering_rad = 0.0;
  Gear gear = Gear::kPark;
  Route route;
  /// For each degree anticlockwise from straight ahead; infinite where there is nothing.
  std::vector<double> scan_m;
  std::vector<Track> tracks;
};

/// For Fourway's pilot to carry out. The default is a halt.
struct Motion {
  /// Negative to reverse.
  double speed_mps = 0.0;
  /// Of the rear axle's path; positive to the left.
  double curvature_per_m = 0.0;
  double acceleration_mps2 = 0.0;
  Signal signal = Signal::kNone;
};

/// For the actuators themselves. The default holds the car still.
struct Pedals {
  /// From 0 to 1.
  double throttle = 0.0;
  double brake = 1.0;
  double steering_rad = 0.0;
  Gear gear = Gear::kDrive;
  Signal signal = Signal::kNone;
};

using Answer = std::variant<Motion, Pedals>;

class Driver {
 public:
  virtual ~Driver() = default;

  /// Called once, before the first cycle.
  virtual void begin(const Briefing& /*briefing*/) {}
  virtual Answer drive(const Cycle& cycle) = 0;
};

/// Answers Fourway on standard input and output until the run is over, and returns an exit code.
/// Meanwhile, whatever the driver itself prints goes to standard error.
int serve(Driver& driver);

}  // namespace fourway::driver
