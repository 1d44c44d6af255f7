#pragma once

#include <memory>
#include <vector>

#include "tools/gui/scene/sight.h"
#include "tools/gui/toolkit/canvas.h"

namespace fourway::gui {

/// Draws a Velodyne sweep. A hundred thousand points go straight to OpenGL, so it must live until
/// the frame has been drawn.
class PointCloud {
 public:
  void paint(Canvas& canvas, const Sight& sight);

 private:
  struct Point {
    /// From `origin_`, so that floats are precise enough.
    float x_m;
    float y_m;
    Colour colour;
  };

  void place_points(const Sight& sight);
  void draw() const;

  std::shared_ptr<const hal::VelodyneSweep> sweep_;
  std::vector<Point> points_;
  Vec2 origin_;
  Camera camera_;
};

}  // namespace fourway::gui
