#pragma once

#include <algorithm>

namespace fourway::hal {

/// One cycle of Austin Robot Technology's position loop for the brake: how far to move, given where
/// the brake is wanted, is now and was a cycle ago. All are fractions of its travel.
constexpr double brake_step(double wanted, double position, double position_before) {
  constexpr double kProportional = 0.25;
  constexpr double kDerivative = 0.7;
  // Hard braking is approached slowly, or the motor draws too much current. A step from below may
  // reach that range, but goes no further into it than a step from inside would.
  constexpr double kHardFrom = 0.7;
  constexpr double kLongestHardStep = 0.025;
  return std::min(kProportional * (wanted - position) - kDerivative * (position - position_before),
                  std::max(kHardFrom - position, kLongestHardStep));
}

}  // namespace fourway::hal
