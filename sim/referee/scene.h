#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/math/car_body.h"
#include "common/road/lane_path.h"
#include "common/road/mission.h"
#include "hal/sensor_frame.h"
#include "sim/body/body.h"
#include "sim/referee/rules.h"
#include "sim/traffic/apparent_path.h"
#include "sim/traffic/arrivals.h"
#include "sim/traffic/walkways.h"

namespace fourway::sim {

struct Braking {
  BodyId body{};
  double deceleration_mps2 = 0.0;
};

/// What an official standing by the road can see in one tick.
struct Scene {
  const RoadMap* map = nullptr;
  const Mission* mission = nullptr;
  Tick tick = 0;
  CarBody shape;
  Body car;
  double odometer_m = 0.0;
  hal::RunSwitch run_switch = hal::RunSwitch::kRun;
  /// The others that are near enough to matter, and not overhead.
  std::vector<Body> others;
  /// The drivers who have broken no rule and are braking because of the car.
  std::vector<Braking> braking;
  std::span<const Crosswalk> crosswalks;
  /// Needed if the map has lights.
  const Aspects* lights = nullptr;
  /// A story is moving the car, so there is no driver to judge.
  bool is_scripted = false;
  bool has_story_ended = false;

  /// Dark at a line that has no light.
  [[nodiscard]] Aspect aspect_at(const HoldLine& line) const {
    return line.light ? (*lights)[*line.light] : Aspect{LampColour::kDark};
  }
  [[nodiscard]] Pose rear_axle() const { return car.footprint.centre.advanced(-shape.centre_m()); }
  [[nodiscard]] Pose front_axle() const { return rear_axle().advanced(shape.wheelbase_m); }
  [[nodiscard]] bool is_at_rest() const { return std::abs(car.speed_mps) < kAtRestMps; }
};

/// A body in or beside the car's lane, measured along and across that lane.
struct Roadside {
  Body body;
  /// From the car's front bumper to the body's nearer and further ends.
  double near_m = 0.0;
  double far_m = 0.0;
  /// From the lane's centre line to the body's right and left sides.
  double right_m = 0.0;
  double left_m = 0.0;
  /// Along the lane.
  double speed_mps = 0.0;

  [[nodiscard]] bool overlaps(double from_m, double to_m) const {
    return left_m > from_m && right_m < to_m;
  }
  [[nodiscard]] bool is_standing() const { return std::abs(body.speed_mps) < kAtRestMps; }
  /// Wholly behind a car of this length.
  [[nodiscard]] bool is_behind(double length_m) const { return far_m < -length_m; }
  /// Whether a car would have to leave its lane, not just edge over, to get by.
  [[nodiscard]] bool blocks_lane() const {
    constexpr double kMiddleM = 0.5;
    return overlaps(-kMiddleM, kMiddleM);
  }
};

/// Where the car is on the road. The referee is not told the route, so it takes the car to be going
/// the way that it signals.
class LaneLocation {
 public:
  explicit LaneLocation(const RoadMap& map) : way_(map) {}

  void update(const Scene& scene);

  /// Whether the car is on or beside a lane that runs its way. Most of the rest needs that.
  [[nodiscard]] bool is_on_road() const { return !path().empty(); }
  /// From a little behind the car to well ahead.
  [[nodiscard]] const LanePath& path() const { return way_.path(); }
  [[nodiscard]] double front_axle_m() const { return way_.front_axle_m(); }
  [[nodiscard]] double bumper_m() const { return bumper_m_; }
  [[nodiscard]] double left_m() const { return left_m_; }
  [[nodiscard]] const std::vector<Roadside>& roadside() const { return roadside_; }
  /// The nearest thing in the lane that the car is heading straight for.
  [[nodiscard]] const std::optional<Roadside>& lead() const { return lead_; }
  [[nodiscard]] const std::optional<HoldLine>& gate() const { return gate_; }
  [[nodiscard]] std::optional<ZoneId> zone() const { return zone_; }
  /// In a zone, an intersection or the stretch before a stop line.
  [[nodiscard]] bool is_in_safety_area() const { return is_in_safety_area_; }

 private:
  void survey_roadside(const Scene& scene);

  ApparentPath way_;
  double bumper_m_ = 0.0;
  double left_m_ = 0.0;
  std::vector<Roadside> roadside_;
  std::optional<Roadside> lead_;
  std::optional<HoldLine> gate_;
  std::optional<ZoneId> zone_;
  bool is_in_safety_area_ = false;
};

}  // namespace fourway::sim
