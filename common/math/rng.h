#pragma once

#include <cstdint>

#include "common/math/hash.h"

namespace fourway {

/// Each consumer of randomness has a stream, so that a change in one leaves the others' draws
/// alone. The values are part of every result: add to the end only.
enum class Stream : std::uint8_t {
  kVelodyne,
  kSick,
  kApplanix,
  kPlacement,
  kTour,
  kHumanDriver,
  kRoaming,
  kFault,
  kTrafficMix,
  kPeople,
  kParameters,
  kTerrain,
  kVehicleErrors,
  kPaint,
  kClutter,
  kMapError,
  kRoadSurface,
  kDaylight,
  kCamera,
  kColours,
  kRoadReturns,
  kSearch,
};

/// SplitMix64 with our own distributions; the standard library's differ between vendors.
///
/// Never draw twice within one function's arguments: compilers evaluate them in different orders.
class Rng {
 public:
  explicit Rng(std::uint64_t seed = 0) : state_(seed) {}

  /// `member` tells apart consumers of one kind, such as cars.
  static Rng derive(std::uint64_t seed, Stream stream, std::uint64_t member = 0) {
    return Rng(hash_of(scramble(seed), stream, scramble(member)));
  }

  std::uint64_t next() { return scramble(state_ += 0x9E3779B97F4A7C15U); }
  /// From 0 up to, but not including, 1.
  double uniform() { return static_cast<double>(next() >> 11U) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  bool chance(double probability) { return uniform() < probability; }
  /// From 0 to `count` - 1.
  std::size_t index(std::size_t count) {
    return static_cast<std::size_t>(uniform() * static_cast<double>(count));
  }
  double normal(double sigma);

  void hash_into(Hasher& hasher) const { hasher.add(state_); }

 private:
  std::uint64_t state_;
};

}  // namespace fourway
