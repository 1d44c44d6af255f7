#include "autonomy/planner/light_ahead.h"

#include "autonomy/planner/braking.h"

namespace fourway::autonomy {
namespace {

constexpr double kLookAheadM = 150.0;
/// Amber is timed for drivers who stop if about this much will do.
constexpr double kAmberBrakingMps2 = 3.3;
/// A light is behind the car once the bumper is plainly over its line, or further if it slid there.
constexpr double kPassedM = 2.5;
constexpr double kOvershotM = 3.5;

std::optional<HoldLine> next_light(const RoutePlan& route, double after_m) {
  std::optional<HoldLine> line = route.path.next_hold_line(after_m);
  while (line && !line->light && line->hold_m < route.bumper_m + kLookAheadM)
    line = route.path.next_hold_line(line->last_start_m());
  return line && line->light ? line : std::nullopt;
}

LampColour colour_at(const HoldLine& line, const Aspects& aspects) {
  return line.light ? aspects[*line.light].for_way(line.is_far_turn) : LampColour::kDark;
}

}  // namespace

void LightAhead::update(const Briefing& briefing, const Perception& perception,
                        const RoutePlan& route) {
  if (briefing.map->lights.empty()) return;
  const std::optional<HoldLine> before =
      std::exchange(line_, next_light(route, route.bumper_m - kOvershotM));
  const bool has_slid_over = stops_ && before && line_ && line_->light == before->light;
  if (line_ && !has_slid_over) line_ = next_light(route, route.bumper_m - kPassedM);
  const LampColour colour =
      line_ ? colour_at(*line_, perception.lights().aspects()) : LampColour::kGreen;
  if (!line_ || !before || line_->light != before->light || colour == LampColour::kGreen)
    stops_ = false;
  if (!line_ || stops_ || colour == LampColour::kGreen) return;
  const Odometry& own = perception.odometry();
  const Braking braking(briefing.vehicle, own, own.actuators.brake);
  // Red is stopped for as hard as the car can.
  const double most_mps2 = colour == LampColour::kRed
                               ? braking.hardest_mps2
                               : std::min(kAmberBrakingMps2, braking.hardest_mps2);
  stops_ = braking.needed_mps2(own.speed_mps, line_->hold_m - route.bumper_m) <= most_mps2;
}

LineOrder LightAhead::order_at(const HoldLine& line, const Aspects& aspects) const {
  if (!line.stop) return LineOrder::kGo;
  if (!line.light) return LineOrder::kStopFirst;
  const LampColour colour = colour_at(line, aspects);
  const bool is_further = line_ && line.light != line_->light && line.hold_m > line_->hold_m;
  const bool is_next = line_ && line.light == line_->light;
  if (is_next ? !stops_ : colour == LampColour::kGreen || !is_further) return LineOrder::kGo;
  return colour >= LampColour::kRed ? LineOrder::kWaitForGreen : LineOrder::kStopFirst;
}

}  // namespace fourway::autonomy
