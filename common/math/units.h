#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>

namespace fourway {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kGravityMps2 = 9.81;
inline constexpr double kMetresPerFoot = 0.3048;
inline constexpr double kMpsPerMph = 0.44704;
inline constexpr double kMpsPerKph = 1.0 / 3.6;

constexpr double radians(double degrees) { return degrees * (kPi / 180.0); }
constexpr double degrees(double radians) { return radians * (180.0 / kPi); }
constexpr double square(double value) { return value * value; }
/// `max(value, 0)` for a finite value, without the branch that compilers make of `max`.
inline double positive_part(double value) { return (value + std::abs(value)) / 2.0; }

/// Time is counted in whole cycles of the stack, so that timers stop when the world does.
using Tick = std::int64_t;
inline constexpr Tick kTicksPerSecond = 20;
inline constexpr double kTickS = 1.0 / kTicksPerSecond;

constexpr double to_seconds(Tick ticks) { return static_cast<double>(ticks) / kTicksPerSecond; }

/// The first tick at or after a time that is not negative.
constexpr Tick to_ticks(double seconds) {
  constexpr double kJustUnderOne = 0.999999;
  return static_cast<Tick>(seconds * kTicksPerSecond + kJustUnderOne);
}

}  // namespace fourway
