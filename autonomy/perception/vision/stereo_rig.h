#pragma once

#include <optional>

#include "autonomy/perception/vision/stereo.h"
#include "hal/vehicle_profile.h"

namespace fourway::autonomy {

/// The car's two cameras, which are alike and parallel, so that taking out the distortion rectifies
/// their pictures. It holds only constants.
class StereoRig {
 public:
  explicit StereoRig(const hal::VehicleProfile::Cameras& cameras);

  /// Of the left picture, as it would be without distortion. Both must suit the cameras. What is
  /// blank is mostly unknown: there the matcher only carries on what lies round about.
  [[nodiscard]] Disparities match(const ColourImage& left, const ColourImage& right) const;
  /// In the left camera's own frame.
  [[nodiscard]] Vec3 point_at(Vec2 pixel, double disparity_px) const;

  /// Depths are of use only out to here.
  [[nodiscard]] double reach_m() const;
  /// The tangents of the angles from the axis to the sides of the picture, and to its foot.
  [[nodiscard]] Vec2 half_view() const;

 private:
  /// A place in the picture as it was taken, in 256ths of a pixel.
  struct Source {
    std::int32_t x = 0;
    std::int32_t y = 0;
  };

  [[nodiscard]] GreyImage rectified(const ColourImage& picture) const;

  hal::VehicleProfile::Cameras cameras_;
  Image<Source> sources_;
};

}  // namespace fourway::autonomy
