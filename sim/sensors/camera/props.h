#pragma once

#include <vector>

#include "sim/sensors/solid.h"

namespace fourway::sim {

/// A solid as a camera sees it.
struct Prop {
  Frame3 centre;
  Vec3 half_m;
  /// The fractions of red, green and blue light that it reflects. A lamp's is what it gives out,
  /// where 1 is white in the sun.
  Vec3 colour;
  /// How much its brightness varies from spot to spot, as a fraction.
  double roughness = 0.0;
  bool has_windows = false;
  bool is_lamp = false;
};

/// A body in the colours that the seed gives it, and those of its lamps that are lit at that tick.
void append_props(const Body& body, const Terrain& terrain, std::uint64_t seed, Tick now,
                  std::vector<Prop>& props);

/// A traffic light's head. Its visors hide the lamps from an eye that is far to one side.
void append_light(const RoadMap& map, LightId light, Aspect aspect, const Terrain& terrain,
                  Vec3 eye, std::vector<Prop>& props);

}  // namespace fourway::sim
