#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "sim/body/body.h"

namespace fourway::sim {

/// Finds the bodies near a point, in one tick. It sorts them only if it is asked.
class Neighbours {
 public:
  explicit Neighbours(std::span<const Body> bodies) : bodies_(bodies) {}

  /// Those other than `self` that come within `radius_m`, and that it would not go under.
  [[nodiscard]] std::vector<const Body*> near(const Body& self, double radius_m) const;
  /// Null if there is none.
  [[nodiscard]] const Body* find(BodyId id) const;

 private:
  /// A circle round a body, kept here so that a search need not go to the body itself.
  struct Disc {
    Vec2 centre;
    double radius_m;
    const Body* body;
  };

  void sort() const;

  std::span<const Body> bodies_;
  mutable std::vector<Disc> west_to_east_;
  mutable std::vector<const Body*> large_;
};

}  // namespace fourway::sim
