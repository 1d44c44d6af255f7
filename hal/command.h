#pragma once

#include <cstdint>

#include "common/math/hash.h"
#include "common/road/turn.h"

namespace fourway::hal {

enum class Gear : std::uint8_t { kPark, kReverse, kNeutral, kDrive };
enum class Signal : std::uint8_t { kNone, kLeft, kRight, kHazard };

constexpr Signal signal_for(Turn turn) {
  if (turn == Turn::kStraight) return Signal::kNone;
  return turn == Turn::kLeft ? Signal::kLeft : Signal::kRight;
}

/// What the actuators are asked to do. The default holds the car still.
struct Command {
  /// Fractions of full travel, from 0 to 1.
  double throttle = 0.0;
  double brake = 1.0;
  /// At the road wheels; positive is left.
  double steering_rad = 0.0;
  Gear gear = Gear::kPark;
  Signal signal = Signal::kNone;

  friend bool operator==(const Command&, const Command&) = default;
  void hash_into(Hasher& hasher) const { hasher.add(throttle, brake, steering_rad, gear, signal); }
};

}  // namespace fourway::hal
