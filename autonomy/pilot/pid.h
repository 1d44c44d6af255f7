#pragma once

#include <algorithm>

#include "autonomy/briefing/driver_profile.h"

namespace fourway::autonomy {

/// ART's PID controller. It has no time step: its gains are per cycle. The derivative is taken of
/// the measurement, so that a step in the target does not kick.
class Pid {
 public:
  explicit Pid(double measured = 0.0) : previous_(measured) {}

  /// The output lies between 0 and `highest`.
  double step(const DriverProfile::PidGains& gains, double highest, double target,
              double measured) {
    const double error = target - measured;
    const double raw = gains.proportional * error + gains.integral * integral_ -
                       gains.derivative * (measured - previous_);
    const double output = std::clamp(raw, 0.0, highest);
    // Saturation empties the integral, so that it cannot wind up.
    integral_ = output == raw ? integral_ + error : 0.0;
    previous_ = measured;
    return output;
  }

  [[nodiscard]] double integral() const { return integral_; }

 private:
  double previous_;
  double integral_ = 0.0;
};

}  // namespace fourway::autonomy
