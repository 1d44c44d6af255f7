#include "tools/gui/toolkit/canvas.h"

#include <algorithm>

namespace fourway::gui {

void Canvas::stroke(std::span<const Vec2> points, Colour colour, double width_m, bool is_closed) {
  // Dear ImGui counts the vertices of one line in 16 bits.
  constexpr std::size_t kMostPoints = 8000;
  constexpr double kFinestPoints = 1.5;
  path_.clear();
  for (const Vec2& point : points) {
    const ImVec2 at = on_screen(point);
    const bool is_needed = is_closed || path_.empty() || &point == &points.back() ||
                           distance(from_im(at), from_im(path_.back())) > kFinestPoints;
    if (is_needed && path_.size() < kMostPoints) path_.push_back(at);
  }
  const double width = width_m * camera_->zoom;
  // Dear ImGui draws nothing thinner than a point.
  list_->AddPolyline(path_.data(), static_cast<int>(path_.size()),
                     faded(colour, std::min(width, 1.0)),
                     is_closed ? ImDrawFlags_Closed : ImDrawFlags_None, static_cast<float>(width));
}

void Canvas::convex(std::span<const Vec2> corners, Colour colour) {
  path_.clear();
  for (const Vec2 corner : corners) path_.push_back(on_screen(corner));
  // The soft edge goes outside only if the corners run clockwise.
  if (is_anticlockwise(corners)) std::reverse(path_.begin(), path_.end());
  list_->AddConvexPolyFilled(path_.data(), static_cast<int>(path_.size()), colour);
}

void Canvas::triangle(Vec2 a, Vec2 b, Vec2 c, Colour colour) {
  list_->PrimReserve(3, 3);
  for (const Vec2 corner : {a, b, c})
    list_->PrimVtx(on_screen(corner), ImGui::GetFontTexUvWhitePixel(), colour);
}

void Canvas::square(Vec2 centre, double side_m, Colour colour) {
  const Vec2 half{side_m / 2.0, -side_m / 2.0};
  list_->AddRectFilled(on_screen(centre - half), on_screen(centre + half), colour);
}

void Canvas::disc(Vec2 centre, double radius_m, Colour colour) {
  list_->AddCircleFilled(on_screen(centre), static_cast<float>(radius_m * camera_->zoom), colour,
                         20);
}

void Canvas::ring(Vec2 centre, double radius_m, Colour colour, double width_m) {
  list_->AddCircle(on_screen(centre), static_cast<float>(radius_m * camera_->zoom), colour, 40,
                   static_cast<float>(width_m * camera_->zoom));
}

void Canvas::tag(Vec2 centre, std::string_view text, Colour ink, Colour plate) {
  if (shows(centre, 0.0))
    draw_tag(*list_, camera_->to_screen(centre), {0.5, 0.5}, text, ink, plate);
}

}  // namespace fourway::gui
