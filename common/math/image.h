#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/math/check.h"

namespace fourway {

/// Pixels row by row from the top left. The middle of pixel (x, y) is at exactly (x, y).
template <typename Pixel>
class Image {
 public:
  Image() = default;
  Image(int width, int height, Pixel fill = {}) : width_(width), height_(height) {
    FOURWAY_CHECK(width >= 0 && height >= 0);
    pixels_.assign(index_of(0, height), fill);
  }
  Image(int width, int height, std::vector<Pixel> pixels)
      : width_(width), height_(height), pixels_(std::move(pixels)) {
    FOURWAY_CHECK(width >= 0 && height >= 0 && pixels_.size() == index_of(0, height));
  }

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] bool contains(int x, int y) const {
    return x >= 0 && y >= 0 && x < width_ && y < height_;
  }
  [[nodiscard]] const Pixel& at(int x, int y) const { return pixels_[index_of(x, y)]; }
  Pixel& at(int x, int y) { return pixels_[index_of(x, y)]; }
  [[nodiscard]] std::span<const Pixel> row(int y) const { return {&at(0, y), index_of(0, 1)}; }
  std::span<Pixel> row(int y) { return {&at(0, y), index_of(0, 1)}; }
  [[nodiscard]] std::span<const Pixel> pixels() const { return pixels_; }
  std::span<Pixel> pixels() { return pixels_; }

  friend bool operator==(const Image&, const Image&) = default;

 private:
  [[nodiscard]] std::size_t index_of(int x, int y) const {
    return static_cast<std::size_t>(y) * static_cast<std::size_t>(width_) +
           static_cast<std::size_t>(x);
  }

  int width_ = 0;
  int height_ = 0;
  std::vector<Pixel> pixels_;
};

struct Rgb {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;

  friend bool operator==(Rgb, Rgb) = default;
};

using ColourImage = Image<Rgb>;
using GreyImage = Image<std::uint8_t>;

/// By the weights of ITU-R BT.601, in 256ths.
inline GreyImage to_grey(const ColourImage& colour) {
  GreyImage grey(colour.width(), colour.height());
  auto level = grey.pixels().begin();
  for (const Rgb pixel : colour.pixels())
    *level++ =
        static_cast<std::uint8_t>((77 * pixel.red + 150 * pixel.green + 29 * pixel.blue) / 256);
  return grey;
}

}  // namespace fourway
