#pragma once

#include "autonomy/commander/route_plan.h"
#include "autonomy/perception/perception.h"

namespace fourway::autonomy {

/// What a hold line asks of the car, before it gives way to whomever it must.
enum class LineOrder : std::uint8_t {
  kGo,
  kWaitForGreen,
  /// A stop sign, or a light that is dark or cannot be read.
  kStopFirst,
};

/// Decides whether the car stops for the next light on its route. When the light stops being green,
/// the car goes on only if it is too near to stop firmly. A decision to stop holds until green.
class LightAhead {
 public:
  void update(const Briefing& briefing, const Perception& perception, const RoutePlan& route);

  [[nodiscard]] LineOrder order_at(const HoldLine& line, const Aspects& aspects) const;
  /// Nothing if the route has no light coming up.
  [[nodiscard]] const std::optional<HoldLine>& line() const { return line_; }

 private:
  std::optional<HoldLine> line_;
  bool stops_ = false;
};

}  // namespace fourway::autonomy
