#pragma once

#include <array>
#include <cstdint>

#include "common/math/vec2.h"

namespace fourway::sim {

/// From -0.5 to 0.5. The sum has no room for a fraction, and so rounds without a branch or a call.
inline double from_whole_turn(double turns) {
  constexpr double kRounder = 0x1.8p52;
  return turns - ((turns + kRounder) - kRounder);
}

/// A wave of parabolic arcs, as a road's crests and dips are: w (1 - 2 |w|) for w, in turns, from
/// the nearest whole one. Its slope is at most 1.
inline double arc_wave(double turns) {
  const double w = from_whole_turn(turns);
  return w * (1.0 - 2.0 * std::abs(w));
}

/// The lie of the land: three such waves, of 90 to 400 m, that run in different directions.
class Hills {
 public:
  struct Wave {
    Vec2 turns_per_m;
    double phase_turns = 0.0;
    double scale_m = 0.0;

    [[nodiscard]] double turns_at(Vec2 point) const {
      return dot(turns_per_m, point) + phase_turns;
    }
  };
  using Waves = std::array<Wave, 3>;

  /// Level.
  Hills() = default;
  /// `grade` is reached where the waves' slopes come together.
  Hills(double grade, std::uint64_t seed);

  [[nodiscard]] const Waves& waves() const { return waves_; }
  [[nodiscard]] bool is_level() const { return waves_.front().scale_m == 0.0; }
  [[nodiscard]] double height_m(Vec2 point) const;
  [[nodiscard]] Vec2 gradient(Vec2 point) const { return plane_at(point).gradient; }
  /// Both of those, for the price of one.
  struct Plane {
    double height_m = 0.0;
    Vec2 gradient;
  };
  [[nodiscard]] Plane plane_at(Vec2 point) const {
    Plane plane;
    for (const Wave& wave : waves_) {
      const double w = from_whole_turn(wave.turns_at(point));
      plane.height_m += wave.scale_m * (w * (1.0 - 2.0 * std::abs(w)));
      plane.gradient += wave.turns_per_m * (wave.scale_m * (1.0 - 4.0 * std::abs(w)));
    }
    return plane;
  }

 private:
  Waves waves_{};
};

}  // namespace fourway::sim
