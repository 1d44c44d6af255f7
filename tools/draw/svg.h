#pragma once

#include <span>
#include <string>
#include <string_view>

#include "common/math/polygon.h"

namespace fourway::tools {

/// An SVG picture of part of a plane, with y pointing up. `style` arguments are attributes of our
/// own; all text is escaped.
class Svg {
 public:
  Svg(const Bounds& view, double pixels_per_unit, std::string_view background);

  /// The size of one pixel, in the plane's units.
  [[nodiscard]] double pixel() const { return 1.0 / scale_; }
  [[nodiscard]] const Bounds& view() const { return view_; }

  void polygon(std::span<const Vec2> corners, std::string_view fill, std::string_view style = "");
  void line(std::span<const Vec2> points, std::string_view colour, double width,
            std::string_view style = "");
  void circle(Vec2 centre, double radius, std::string_view fill, std::string_view style = "");
  /// Centred on `at` vertically. `anchor` is "start", "middle" or "end".
  void text(Vec2 at, std::string_view words, double height, std::string_view colour,
            std::string_view anchor = "start", std::string_view style = "");

  [[nodiscard]] std::string finish() const { return text_ + "</svg>\n"; }

 private:
  /// What is wholly out of view is left out of the file.
  [[nodiscard]] bool may_show(std::span<const Vec2> points, double margin) const;
  [[nodiscard]] Vec2 to_pixels(Vec2 point) const;
  [[nodiscard]] std::string point_list(std::span<const Vec2> points) const;

  Bounds view_;
  double scale_;
  std::string text_;
};

}  // namespace fourway::tools
