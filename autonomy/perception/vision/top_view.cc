#include "autonomy/perception/vision/top_view.h"

namespace fourway::autonomy {
namespace {

double brightness_at(const ColourImage& picture, Vec2 pixel) {
  const int x = static_cast<int>(pixel.x);
  const int y = static_cast<int>(pixel.y);
  const auto along_row = [&](int row) {
    const Rgb left = picture.at(x, row);
    const Rgb right = picture.at(x + 1, row);
    return mix(left.red + left.green, right.red + right.green, pixel.x - x) / 2.0;
  };
  return mix(along_row(y), along_row(y + 1), pixel.y - y);
}

}  // namespace

TopView::TopView(const hal::Camera& camera, int width_px, int height_px)
    : width_px_(width_px), height_px_(height_px) {
  for (int row = 0; row < kRows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      const Vec2 place = place_of(column, row);
      const std::optional<Vec2> pixel = camera.pixel_of({place.x, place.y, 0.0});
      if (pixel && pixel->x >= 0.0 && pixel->y >= 0.0 && pixel->x < width_px - 1 &&
          pixel->y < height_px - 1)
        pixels_.at(column, row) = pixel;
    }
  }
}

Image<float> TopView::brightness_in(const ColourImage& picture) const {
  FOURWAY_CHECK(picture.width() == width_px_ && picture.height() == height_px_);
  Image<float> view(kColumns, kRows);
  auto cell = view.pixels().begin();
  for (const std::optional<Vec2>& pixel : pixels_.pixels())
    *cell++ = pixel ? static_cast<float>(brightness_at(picture, *pixel)) : kUnseen;
  return view;
}

}  // namespace fourway::autonomy
