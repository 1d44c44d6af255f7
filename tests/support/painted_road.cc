#include "tests/support/painted_road.h"

namespace fourway::test {

hal::Camera road_camera(double pitch_deg) {
  return {{500, 500}, {320, 180}, Frame3::from_angles({0, 0, 1.6}, 0.0, radians(pitch_deg), 0.0)};
}

ColourImage picture_of(const hal::Camera& camera, const std::function<double(Vec2)>& brightness) {
  ColourImage picture(640, 360, {170, 200, 250});
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      const Vec3 ray = camera.mount.rotate({1.0, (camera.centre_px.x - x) / camera.focal_px.x,
                                            (camera.centre_px.y - y) / camera.focal_px.y});
      if (ray.z > -0.01) continue;
      const auto level =
          static_cast<std::uint8_t>(brightness(ray.flat() * (camera.mount.origin.z / -ray.z)));
      picture.at(x, y) = {level, level, level};
    }
  }
  return picture;
}

double painted_lane(Vec2 place) {
  const bool is_dash = std::abs(place.y + 2.0) < 0.06 && std::fmod(place.x, 9.0) < 3.0;
  return std::abs(place.y - 1.5) < 0.06 || is_dash ? 220.0 : 110.0;
}

}  // namespace fourway::test
