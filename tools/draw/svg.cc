#include "tools/draw/svg.h"

#include <fmt/core.h>

#include "common/text/escape.h"

namespace fourway::tools {
namespace {

/// Points that move a line by less than this many pixels are left out.
constexpr double kFinestPixels = 0.01;

}  // namespace

Svg::Svg(const Bounds& view, double pixels_per_unit, std::string_view background)
    : view_(view), scale_(pixels_per_unit) {
  const Vec2 size = view.size() * scale_;
  text_ = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0f}\" height=\"{1:.0f}\" viewBox=\"0 "
      "0 {0:.0f} {1:.0f}\" "
      "font-family=\"DejaVu Sans, Helvetica, Arial, sans-serif\" stroke-linejoin=\"round\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"{2}\"/>\n",
      size.x, size.y, background);
}

Vec2 Svg::to_pixels(Vec2 point) const {
  return Vec2{point.x - view_.low.x, view_.high.y - point.y} * scale_;
}

std::string Svg::point_list(std::span<const Vec2> points) const {
  std::string list;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i > 0 && i + 1 < points.size() &&
        distance_to_segment_m(points[(kept + i + 1) / 2], points[kept], points[i + 1]) * scale_ <
            kFinestPixels &&
        distance_to_segment_m(points[i], points[kept], points[i + 1]) * scale_ < kFinestPixels) {
      continue;
    }
    kept = i;
    const Vec2 at = to_pixels(points[i]);
    list += fmt::format("{}{:.2f},{:.2f}", list.empty() ? "" : " ", at.x, at.y);
  }
  return list;
}

bool Svg::may_show(std::span<const Vec2> points, double margin) const {
  const Bounds shape = bounds_of(points).grown(margin);
  return shape.low.x <= view_.high.x && shape.high.x >= view_.low.x &&
         shape.low.y <= view_.high.y && shape.high.y >= view_.low.y;
}

void Svg::polygon(std::span<const Vec2> corners, std::string_view fill, std::string_view style) {
  if (!may_show(corners, 0.0)) return;
  text_ +=
      fmt::format("<polygon points=\"{}\" fill=\"{}\" {}/>\n", point_list(corners), fill, style);
}

void Svg::line(std::span<const Vec2> points, std::string_view colour, double width,
               std::string_view style) {
  if (!may_show(points, width)) return;
  text_ += fmt::format(
      "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2f}\" {}/>\n",
      point_list(points), colour, width * scale_, style);
}

void Svg::circle(Vec2 centre, double radius, std::string_view fill, std::string_view style) {
  const Vec2 at = to_pixels(centre);
  text_ += fmt::format("<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"{:.2f}\" fill=\"{}\" {}/>\n", at.x,
                       at.y, radius * scale_, fill, style);
}

void Svg::text(Vec2 at, std::string_view words, double height, std::string_view colour,
               std::string_view anchor, std::string_view style) {
  constexpr double kBaselineFraction = 0.36;
  const Vec2 base = to_pixels(at - Vec2{0.0, kBaselineFraction * height});
  text_ += fmt::format(
      "<text x=\"{:.2f}\" y=\"{:.2f}\" font-size=\"{:.2f}\" fill=\"{}\" text-anchor=\"{}\" "
      "{}>{}</text>\n",
      base.x, base.y, height * scale_, colour, anchor, style, escape_xml(words));
}

}  // namespace fourway::tools
