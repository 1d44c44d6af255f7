#include "autonomy/perception/cloud_perception.h"

namespace fourway::autonomy {
namespace {

/// An HDL-64E's.
constexpr double kHighestElevationRad = radians(2.0);
constexpr double kLowestElevationRad = radians(-24.8);
/// Of an ordinary car with the sensor on the middle of its roof.
constexpr Vec2 kOwnHalfM{2.6, 1.2};

}  // namespace

void CloudPerception::update(std::span<const Vec3> cloud, const Frame3& sensor, Tick now) {
  const Box own_body{sensor.flat(), kOwnHalfM.x, kOwnHalfM.y};
  raised_ = height_map_.find_raised(sensor, own_body, cloud, labels_);
  kerbs_ = height_map_.find_kerbs(sensor.origin.flat());
  auto seen = std::make_shared<Visibility>(kLowestElevationRad, sensor, raised_);
  if (height_map_.ground()) seen->follow(*height_map_.ground(), kHighestElevationRad);
  scene_.add_sweep(no_roads_, raised_, std::move(seen), sensor.origin.flat(), now);
  scene_.grid.forget(own_body, now);
}

}  // namespace fourway::autonomy
