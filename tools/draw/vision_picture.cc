#include "tools/draw/vision_picture.h"

#include <algorithm>
#include <array>

namespace fourway::tools {
namespace {

constexpr int kBoundarySteps = 100;
constexpr Rgb kFoundPaint{255, 60, 200};
constexpr Rgb kBoundary{0, 230, 255};
constexpr std::array<Vec3, 5> kDepthColours{
    {{30, 30, 160}, {0, 170, 240}, {60, 220, 90}, {250, 220, 40}, {230, 40, 30}}};

void dot(ColourImage& picture, Vec2 pixel, int radius_px, Rgb colour) {
  const auto x = static_cast<int>(std::lround(pixel.x));
  const auto y = static_cast<int>(std::lround(pixel.y));
  for (int row = y - radius_px; row <= y + radius_px; ++row) {
    for (int column = x - radius_px; column <= x + radius_px; ++column) {
      if (picture.contains(column, row)) picture.at(column, row) = colour;
    }
  }
}

void line(ColourImage& picture, std::span<const Vec2> pixels, Rgb colour) {
  for (std::size_t i = 1; i < pixels.size(); ++i) {
    const int steps = static_cast<int>(distance(pixels[i - 1], pixels[i])) + 1;
    for (int step = 0; step < steps; ++step)
      dot(picture, mix(pixels[i - 1], pixels[i], static_cast<double>(step) / steps), 1, colour);
  }
}

Rgb depth_colour(double nearness) {
  const double place = nearness * (kDepthColours.size() - 1);
  const std::size_t lower = std::min(static_cast<std::size_t>(place), kDepthColours.size() - 2);
  const Vec3 colour = kDepthColours[lower] + (kDepthColours[lower + 1] - kDepthColours[lower]) *
                                                 (place - static_cast<double>(lower));
  return {static_cast<std::uint8_t>(colour.x), static_cast<std::uint8_t>(colour.y),
          static_cast<std::uint8_t>(colour.z)};
}

}  // namespace

std::vector<Vec2> pixels_of(const autonomy::LaneBoundary& boundary, const hal::Camera& camera) {
  std::vector<Vec2> pixels;
  for (int step = 0; step <= kBoundarySteps; ++step) {
    // Even steps of 1 / distance are nearly even in the picture.
    const double ahead_m = 1.0 / mix(1.0 / boundary.from_m, 1.0 / boundary.to_m,
                                     static_cast<double>(step) / kBoundarySteps);
    if (const auto pixel = camera.pixel_of({ahead_m, boundary.left_m(ahead_m), 0.0}))
      pixels.push_back(*pixel);
  }
  return pixels;
}

ColourImage draw_lane(ColourImage picture, const hal::Camera& camera,
                      std::span<const autonomy::PaintMark> paint, const autonomy::OwnLane& lane) {
  for (const std::optional<autonomy::LaneBoundary>& boundary : {lane.left, lane.right}) {
    if (boundary) line(picture, pixels_of(*boundary, camera), kBoundary);
  }
  for (const autonomy::PaintMark& mark : paint) {
    if (const auto pixel = camera.pixel_of({mark.place.x, mark.place.y, 0.0}))
      dot(picture, *pixel, 0, kFoundPaint);
  }
  return picture;
}

ColourImage draw_disparities(const autonomy::Disparities& disparities) {
  const std::span<const std::uint16_t> levels = disparities.pixels();
  const double nearest = *std::max_element(levels.begin(), levels.end());
  ColourImage picture(disparities.width(), disparities.height());
  std::transform(levels.begin(), levels.end(), picture.pixels().begin(), [&](std::uint16_t level) {
    return level == 0 ? Rgb{} : depth_colour(level / nearest);
  });
  return picture;
}

}  // namespace fourway::tools
