#include "autonomy/perception/vision/top_view.h"

namespace fourway::autonomy {

TopView::TopView(const hal::Camera& camera, int width_px, int height_px)
    : width_px_(width_px), height_px_(height_px) {
  for (int row = 0; row < kRows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      const Vec2 place = place_of(column, row);
      const std::optional<Vec2> pixel = camera.pixel_of({place.x, place.y, 0.0});
      if (!(pixel && pixel->x >= 0.0 && pixel->y >= 0.0 && pixel->x < width_px - 1 &&
            pixel->y < height_px - 1))
        continue;
      const auto x = static_cast<int>(pixel->x);
      const auto y = static_cast<int>(pixel->y);
      samples_.push_back({static_cast<std::uint32_t>(row * kColumns + column),
                          static_cast<std::uint32_t>(y * width_px + x),
                          static_cast<float>(pixel->x - x), static_cast<float>(pixel->y - y)});
    }
  }
}

Image<float> TopView::brightness_in(const ColourImage& picture) const {
  FOURWAY_CHECK(picture.width() == width_px_ && picture.height() == height_px_);
  Image<float> view(kColumns, kRows, kUnseen);
  for (const Sample& sample : samples_) {
    const auto along_row = [&](const Rgb* pixels) {
      const int left = pixels[0].red + pixels[0].green;
      return static_cast<float>(left) +
             static_cast<float>(pixels[1].red + pixels[1].green - left) * sample.right;
    };
    const Rgb* const first = &picture.pixels()[sample.pixel];
    const float upper = along_row(first);
    view.pixels()[sample.cell] =
        (upper + (along_row(first + width_px_) - upper) * sample.down) / 2.0F;
  }
  return view;
}

}  // namespace fourway::autonomy
