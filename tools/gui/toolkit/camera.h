#pragma once

#include <algorithm>

#include "common/math/polygon.h"

namespace fourway::gui {

/// Which part of the map is on which part of the screen. North is up.
struct Camera {
  static constexpr double kLeastZoom = 0.02;
  static constexpr double kMostZoom = 80.0;

  Bounds screen;
  Vec2 centre;
  /// Points to a metre.
  double zoom = 9.0;

  [[nodiscard]] Vec2 to_screen(Vec2 world) const {
    return screen.centre() + Vec2{world.x - centre.x, centre.y - world.y} * zoom;
  }
  [[nodiscard]] Vec2 to_world(Vec2 point) const {
    const Vec2 offset = (point - screen.centre()) / zoom;
    return centre + Vec2{offset.x, -offset.y};
  }
  [[nodiscard]] Bounds view() const {
    const Vec2 half = screen.size() / (2.0 * zoom);
    return {centre - half, centre + half};
  }

  /// What is under `point` stays under it.
  void zoom_at(Vec2 point, double factor) {
    const Vec2 before = to_world(point);
    zoom = std::clamp(zoom * factor, kLeastZoom, kMostZoom);
    centre += before - to_world(point);
  }
  void fit(const Bounds& world) {
    constexpr double kMarginM = 8.0;
    constexpr double kFilledFraction = 0.9;
    const Vec2 size = world.grown(kMarginM).size();
    centre = world.centre();
    zoom =
        std::clamp(kFilledFraction * std::min(screen.size().x / size.x, screen.size().y / size.y),
                   kLeastZoom, kMostZoom);
  }
};

}  // namespace fourway::gui
