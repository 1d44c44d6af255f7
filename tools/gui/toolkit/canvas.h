#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "common/math/box.h"
#include "tools/gui/toolkit/camera.h"
#include "tools/gui/toolkit/widgets.h"

namespace fourway::gui {

/// Draws anti-aliased shapes that are given in the map frame.
class Canvas {
 public:
  Canvas(ImDrawList& list, const Camera& camera)
      : list_(&list), camera_(&camera), view_(camera.view()) {}

  [[nodiscard]] ImDrawList& list() const { return *list_; }
  [[nodiscard]] const Camera& camera() const { return *camera_; }
  /// The length on the ground of so many points of the screen.
  [[nodiscard]] double metres(double points) const { return points / camera_->zoom; }
  [[nodiscard]] bool shows(Vec2 centre, double radius_m) const {
    return view_.grown(radius_m).contains(centre);
  }
  [[nodiscard]] bool shows(const Bounds& bounds) const {
    return bounds.low.x <= view_.high.x && bounds.high.x >= view_.low.x &&
           bounds.low.y <= view_.high.y && bounds.high.y >= view_.low.y;
  }

  /// A line thinner than a pixel is drawn fainter instead.
  void line(std::span<const Vec2> points, Colour colour, double width_m) {
    stroke(points, colour, width_m, false);
  }
  void line(Vec2 from, Vec2 to, Colour colour, double width_m) {
    line(std::array{from, to}, colour, width_m);
  }
  void outline(std::span<const Vec2> corners, Colour colour, double width_m) {
    stroke(corners, colour, width_m, true);
  }
  void convex(std::span<const Vec2> corners, Colour colour);
  void box(const Box& box, Colour colour) { convex(box.corners(), colour); }
  /// Without soft edges, so that triangles can share them.
  void triangle(Vec2 a, Vec2 b, Vec2 c, Colour colour);
  /// Cheap enough for thousands.
  void square(Vec2 centre, double side_m, Colour colour);
  void disc(Vec2 centre, double radius_m, Colour colour);
  void ring(Vec2 centre, double radius_m, Colour colour, double width_m);
  void tag(Vec2 centre, std::string_view text, Colour ink, Colour plate);

 private:
  void stroke(std::span<const Vec2> points, Colour colour, double width_m, bool is_closed);
  [[nodiscard]] ImVec2 on_screen(Vec2 world) const { return to_im(camera_->to_screen(world)); }

  ImDrawList* list_;
  const Camera* camera_;
  Bounds view_;
  std::vector<ImVec2> path_;
};

}  // namespace fourway::gui
