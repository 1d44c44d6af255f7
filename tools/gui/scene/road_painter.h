#pragma once

#include <vector>

#include "common/road/road_map.h"
#include "sim/traffic/walkways.h"
#include "tools/gui/toolkit/canvas.h"

namespace fourway::gui {

/// Draws a map. It cuts the roads into short pieces once, so that a frame costs only what is in
/// view.
class RoadPainter {
 public:
  RoadPainter(const RoadMap& map, const sim::Walkways& walkways);

  void paint(Canvas& canvas) const;
  [[nodiscard]] const RoadMap& map() const { return *map_; }
  /// The lane polygons, with the ids of lanes and waypoints.
  void paint_lane_model(Canvas& canvas) const;

 private:
  struct Stroke {
    std::vector<Vec2> points;
    Bounds bounds;
    double width_m;
    Colour colour;
  };
  struct Patch {
    Polygon outline;
    std::vector<std::array<Vec2, 3>> triangles;
    Bounds bounds;
    Colour colour;
  };

  static void add_pieces(std::span<const Vec2> points, double width_m, Colour colour,
                         std::vector<Stroke>& strokes);
  static void add_patch(const Polygon& outline, Colour colour, std::vector<Patch>& patches);

  const RoadMap* map_;
  std::vector<Patch> buildings_;
  std::vector<Patch> patches_;
  std::vector<Stroke> sidewalks_;
  std::vector<Stroke> paving_;
  std::vector<Stroke> markings_;
};

}  // namespace fourway::gui
