#pragma once

#include "common/math/image.h"
#include "hal/camera.h"

namespace fourway::autonomy {

/// The road as seen from above, in the frame that the camera is mounted in. Rows go ahead from near
/// to far, and columns from left to right. It takes the road to be the plane z = 0, so whatever
/// stands on it is smeared away from the camera.
class TopView {
 public:
  static constexpr double kNearestM = 3.0;
  static constexpr double kRowM = 0.25;
  static constexpr int kRows = 120;
  static constexpr double kColumnM = 0.05;
  static constexpr int kColumns = 320;
  /// The brightness of a place that is outside the picture.
  static constexpr float kUnseen = -1.0F;

  /// For pictures of this size. It works out once where in them each place is.
  TopView(const hal::Camera& camera, int width_px, int height_px);

  [[nodiscard]] static constexpr Vec2 place_of(double column, int row) {
    return {kNearestM + row * kRowM, ((kColumns - 1) / 2.0 - column) * kColumnM};
  }
  /// From 0 to 255. Blue is left out, so that yellow paint is as bright as white.
  [[nodiscard]] Image<float> brightness_in(const ColourImage& picture) const;

 private:
  /// A place of the view that shows in the picture, between a pixel and those right of and below
  /// it.
  struct Sample {
    std::uint32_t cell;
    std::uint32_t pixel;
    float right;
    float down;
  };

  int width_px_;
  int height_px_;
  std::vector<Sample> samples_;
};

}  // namespace fourway::autonomy
