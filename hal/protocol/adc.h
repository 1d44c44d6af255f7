#pragma once

#include <algorithm>

namespace fourway::hal {

// The ten-bit analogue inputs of the brake motor and the relay boards.

inline constexpr int kLargestAdcCount = 1023;
inline constexpr double kVoltsPerAdcCount = 5.0 / 1024.0;

constexpr int adc_count_of(double volts) {
  return static_cast<int>(
      std::clamp(volts / kVoltsPerAdcCount + 0.5, 0.0, double{kLargestAdcCount}));
}

}  // namespace fourway::hal
