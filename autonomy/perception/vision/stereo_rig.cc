#include "autonomy/perception/vision/stereo_rig.h"

#include <algorithm>

namespace fourway::autonomy {
namespace {

constexpr int kFractions = 256;
/// A quarter of a pixel's error is then 3% of the range.
constexpr double kLeastDisparityPx = 8.0;

/// A pixel has texture if the levels of the row beside it, to this far each way, span this much.
constexpr int kTextureReachPx = 3;
constexpr int kLeastTextureLevels = 10;

constexpr int kAgreementUnits = kDisparityUnitsPerPx;

bool has_texture(std::span<const std::uint8_t> row, int x) {
  const auto [darkest, brightest] = std::ranges::minmax(
      std::span(row.begin() + std::max(x - kTextureReachPx, 0),
                row.begin() + std::min<std::ptrdiff_t>(x + kTextureReachPx + 1, std::ssize(row))));
  return brightest - darkest >= kLeastTextureLevels;
}

/// A blank keeps its matches only if they agree with the edges on both sides of it.
void settle_blanks(std::span<const std::uint8_t> levels, std::span<std::uint16_t> disparities) {
  auto blank = disparities.begin();
  std::uint16_t left = 0;
  for (auto at = disparities.begin(); at != disparities.end(); ++at) {
    if (*at == 0 || !has_texture(levels, static_cast<int>(at - disparities.begin()))) continue;
    for (const bool edges_agree = std::abs(*at - left) < kAgreementUnits; blank != at; ++blank) {
      if (!edges_agree || std::abs(*blank - left) >= kAgreementUnits) *blank = 0;
    }
    left = *blank++;
  }
  std::fill(blank, disparities.end(), 0);
}

Vec3 pinhole_ray(const hal::Camera& camera, Vec2 pixel) {
  return {1.0, (camera.centre_px.x - pixel.x) / camera.focal_px.x,
          (camera.centre_px.y - pixel.y) / camera.focal_px.y};
}

}  // namespace

StereoRig::StereoRig(const hal::VehicleProfile::Cameras& cameras)
    : cameras_(cameras), sources_(cameras.width_px, cameras.height_px) {
  hal::Camera lens = cameras.forward;
  lens.mount = {};
  const auto fixed = [](double place_px, int size_px) {
    return static_cast<std::int32_t>(
        std::clamp(place_px * kFractions, 0.0, (size_px - 1.0) * kFractions - 1.0));
  };
  for (int y = 0; y < sources_.height(); ++y) {
    for (int x = 0; x < sources_.width(); ++x) {
      const Vec2 pixel{static_cast<double>(x), static_cast<double>(y)};
      const Vec2 source = lens.pixel_of(pinhole_ray(lens, pixel)).value_or(Vec2{});
      sources_.at(x, y) = {fixed(source.x, cameras.width_px), fixed(source.y, cameras.height_px)};
    }
  }
}

GreyImage StereoRig::rectified(const ColourImage& picture) const {
  FOURWAY_CHECK(cameras_.suits(picture));
  const GreyImage grey = to_grey(picture);
  GreyImage straight(picture.width(), picture.height());
  auto level = straight.pixels().begin();
  for (const auto [x, y] : sources_.pixels()) {
    const auto along = [&, x = x](int row) {
      const int first = grey.at(x / kFractions, row);
      return first * kFractions + (grey.at(x / kFractions + 1, row) - first) * (x % kFractions);
    };
    const int upper = along(y / kFractions);
    const int blend = upper * kFractions + (along(y / kFractions + 1) - upper) * (y % kFractions);
    *level++ = static_cast<std::uint8_t>(blend / (kFractions * kFractions));
  }
  return straight;
}

Disparities StereoRig::match(const ColourImage& left, const ColourImage& right) const {
  const GreyImage straight = rectified(left);
  Disparities disparities = match_stereo(straight, rectified(right), kDisparityStepPx);
  for (int y = 0; y < straight.height(); ++y) settle_blanks(straight.row(y), disparities.row(y));
  return disparities;
}

Vec3 StereoRig::point_at(Vec2 pixel, double disparity_px) const {
  return pinhole_ray(cameras_.forward, pixel) *
         (cameras_.forward.focal_px.x * cameras_.baseline_m / disparity_px);
}

double StereoRig::reach_m() const { return point_at({}, kLeastDisparityPx).x; }

Vec2 StereoRig::half_view() const {
  const Vec3 corner =
      pinhole_ray(cameras_.forward, {cameras_.width_px - 1.0, cameras_.height_px - 1.0});
  return {std::min(-corner.y, pinhole_ray(cameras_.forward, {}).y), -corner.z};
}

}  // namespace fourway::autonomy
