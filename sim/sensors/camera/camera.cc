#include "sim/sensors/camera/camera.h"

#include <algorithm>

namespace fourway::sim {
namespace {

constexpr double kLowestSunRad = radians(25.0);
constexpr double kHighestSunRad = radians(65.0);
/// On a surface that faces the sun, and on any surface from the sky.
constexpr double kSunlight = 0.95;
constexpr double kSkylight = 0.3;

constexpr double kGroundWithinM = 400.0;
/// No hill is narrower, so none is stepped over.
constexpr double kLongestStepM = 15.0;
constexpr int kMostSteps = 40;
/// A ray has landed once its next step would be this fraction of its length.
constexpr double kLastStepFraction = 0.02;
constexpr double kPatchesWithinM = 60.0;
constexpr double kShadowsWithinM = 70.0;
/// The shadow of anything thinner, such as a wheel or a lamp, is left out.
constexpr double kLeastShadingHalfM = 0.15;
/// The road's crown and kerbs keep within this of the hills' height, plus half a kerb.
constexpr double kReliefM = 0.1;

/// The fraction of the light that is lost at a tangent of 1 from the axis.
constexpr double kVignetting = 0.25;
/// The level, of 255, that the exposure aims to give the lower half of the picture.
constexpr double kAimedLevel = 105.0;
constexpr double kAdaptedPerPicture = 0.15;
constexpr double kMostGain = 12.0;
constexpr int kMeteringStepPx = 12;

float single(double value) { return static_cast<float>(value); }

struct Landing {
  float nearness_per_m = 0.0F;
  float descent = 0.0F;
};

/// Newton's method on the hills, from `depth_m`, which is about where the ray below this one
/// landed.
Landing land(const Hills& hills, Vec3 from, Vec3 ray, double& depth_m) {
  for (int step = 0; step < kMostSteps && depth_m < kGroundWithinM; ++step) {
    const Vec3 point = from + ray * depth_m;
    const Hills::Plane ground = hills.plane_at(point.flat());
    const double clearance_m = point.z - ground.height_m;
    const double descent = dot(ground.gradient, ray.flat()) - ray.z;
    const double step_m =
        descent > 0.0 ? clearance_m / descent : std::copysign(kInfinity, clearance_m);
    depth_m += std::clamp(step_m, -depth_m / 2.0, kLongestStepM);
    if (std::abs(step_m) < kLastStepFraction * depth_m)
      return {single(1.0 / depth_m), single(descent)};
  }
  depth_m = kGroundWithinM;
  return {};
}

/// Going up each column, the ground only gets further away.
void measure_corners(const Lens& lens, const Frame3& eye, const Terrain& terrain, double gain,
                     Shot& shot) {
  const Image<Vec3>& rays = lens.corner_rays();
  if (shot.corners.front().pixels().empty()) {
    const int padded = (rays.width() / Lens::kCellWidthPx + 1) * Lens::kCellWidthPx;
    shot.corners.fill(Image<float>(padded, rays.height()));
  }
  const Vec3 from = eye.origin - Vec3{0.0, 0.0, terrain.kerbs() ? Terrain::kKerbM : 0.0};
  // Row by row, since the columns do not wait for each other.
  std::vector<double> depths_m(static_cast<std::size_t>(rays.width()), 1.0);
  for (int y = rays.height(); y-- > 0;) {
    for (int x = 0; x < rays.width(); ++x) {
      const Vec3 in_lens = rays.at(x, y);
      const Vec3 ray = eye.rotate(in_lens);
      const Landing landing =
          land(terrain.hills(), from, ray, depths_m[static_cast<std::size_t>(x)]);
      shot.corners[Shot::kNearness].at(x, y) = landing.nearness_per_m;
      shot.corners[Shot::kDescent].at(x, y) = landing.descent;
      shot.corners[Shot::kEast].at(x, y) = single(ray.x);
      shot.corners[Shot::kNorth].at(x, y) = single(ray.y);
      shot.corners[Shot::kUp].at(x, y) = single(ray.z);
      shot.corners[Shot::kGain].at(x, y) =
          single(gain * positive_part(1.0 - kVignetting * norm_squared({in_lens.y, in_lens.z})));
    }
  }
}

/// A level vector, tilted to lie along a slope.
Vec3 along_slope(Vec2 level, Vec2 gradient) { return {level.x, level.y, dot(gradient, level)}; }

Vec3 on_hills(const Hills& hills, Vec2 place) {
  return {place.x, place.y, hills.height_m(place) + Terrain::kKerbM / 2.0};
}

std::array<Vec3, 3> axes_of(const Frame3& frame) { return {frame.forward, frame.left, frame.up}; }

std::array<Vec3, 3> half_edges_of(const Frame3& frame, Vec3 half_m) {
  return {frame.forward * half_m.x, frame.left * half_m.y, frame.up * half_m.z};
}

Vec3 draw_sun(std::uint64_t seed) {
  Rng rng = Rng::derive(seed, Stream::kDaylight);
  const Vec2 bearing = direction_of(rng.uniform(-kPi, kPi));
  const Vec2 elevation = direction_of(rng.uniform(kLowestSunRad, kHighestSunRad));
  return {bearing.x * elevation.x, bearing.y * elevation.x, elevation.y};
}

}  // namespace

void Exposure::adapt_to(const ColourImage& picture) {
  double sum = 0.0;
  int count = 0;
  for (int y = picture.height() / 2; y < picture.height(); y += kMeteringStepPx) {
    for (int x = 0; x < picture.width(); x += kMeteringStepPx, ++count)
      sum += picture.at(x, y).green;
  }
  // Levels go as the root of the light.
  const double wanted = gain_ * square(kAimedLevel / std::max(sum / count, 1.0));
  gain_ = mix(gain_, std::min(wanted, kMostGain), kAdaptedPerPicture);
}

Camera::Camera(const hal::VehicleProfile::Cameras& cameras, std::uint64_t seed)
    : lens_(cameras), focal_px_(cameras.forward.focal_px.x), sun_(draw_sun(seed)) {}

void Camera::add_patches(const Frame3& eye, const Scenery& scenery, Shot& shot) const {
  const Hills& hills = scenery.terrain->hills();
  const Pose view = eye.flat();
  const double height_m = eye.origin.z - hills.height_m(view.position);
  for (const Decal* decal : scenery.surface->near(view.position, kPatchesWithinM)) {
    const Box& area = decal->area;
    const Vec2 away_m = area.centre.position - view.position;
    if (dot(away_m, view.direction) < 0.0 || norm_squared(away_m) > square(kPatchesWithinM))
      continue;
    const Vec2 gradient = hills.gradient(area.centre.position);
    const Vec2 across = left_of(area.centre.direction);
    const PixelRange pixels = lens_.pixels_of(
        eye.unrotate(on_hills(hills, area.centre.position) - eye.origin),
        {eye.unrotate(along_slope(area.centre.direction * area.half_length_m, gradient)),
         eye.unrotate(along_slope(across * area.half_width_m, gradient)), Vec3{}},
        kReliefM);
    if (pixels.is_empty()) continue;
    // A pixel covers far more road along the line of sight than across it.
    const double blur_m =
        (norm(away_m) + height_m) / focal_px_ * norm({1.0, dot(across, away_m) / height_m});
    shot.patches.push_back({pixels,
                            {single(away_m.x), single(away_m.y)},
                            {single(area.centre.direction.x), single(area.centre.direction.y)},
                            single(area.half_length_m),
                            single(area.half_width_m),
                            single(1.0 / blur_m),
                            single(decal->wear),
                            to_floats(decal->albedo)});
  }
}

void Camera::add_shadow(const Frame3& eye, const Hills& hills, const Prop& prop, Shot& shot) const {
  constexpr double kLeastRate = 1e-3;
  const Vec3 offset_m = prop.centre.origin - eye.origin;
  if (prop.half_m.z < kLeastShadingHalfM || norm(offset_m.flat()) > kShadowsWithinM) return;
  // The ground is taken for a plane, only to find which pixels to try.
  const Vec2 gradient = hills.gradient(prop.centre.origin.flat());
  const Vec3 normal{-gradient.x, -gradient.y, 1.0};
  const auto fallen = [&](Vec3 vector) {
    return eye.unrotate(vector - sun_ * (dot(vector, normal) / dot(sun_, normal)));
  };
  const Vec3 foot = on_hills(hills, prop.centre.origin.flat());
  std::array<Vec3, 3> half_edges = half_edges_of(prop.centre, prop.half_m);
  for (Vec3& edge : half_edges) edge = fallen(edge);
  Shot::Shadow shadow{};
  shadow.pixels =
      lens_.pixels_of(eye.unrotate(foot - eye.origin) + fallen(prop.centre.origin - foot),
                      half_edges, 2.0 * kReliefM);
  if (shadow.pixels.is_empty()) return;
  const std::array<Vec3, 3> axes = axes_of(prop.centre);
  const Floats3 halves_m = to_floats(prop.half_m);
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const double rate = dot(sun_, axes[i]);
    const double per_m = std::copysign(1.0 / std::max(std::abs(rate), kLeastRate), rate);
    shadow.slopes[i] = to_floats(axes[i] * -per_m);
    shadow.middles_m[i] = single(dot(offset_m, axes[i]) * per_m);
    shadow.halves_m[i] = halves_m[i] * single(std::abs(per_m));
  }
  shot.shadows.push_back(shadow);
}

void Camera::add_block(const Frame3& eye, const Prop& prop, Shot& shot) const {
  const Frame3 seen = eye.to_local(prop.centre);
  const std::array<Vec3, 3> half_edges = half_edges_of(seen, prop.half_m);
  const PixelRange pixels = lens_.pixels_of(seen.origin, half_edges, 0.0);
  if (pixels.is_empty()) return;
  double nearest_m = seen.origin.x;
  for (const Vec3 edge : half_edges) nearest_m -= std::abs(edge.x);
  const Floats3 eye_m = to_floats(prop.centre.unrotate(eye.origin - prop.centre.origin));
  Floats3 lights = to_floats(prop.centre.unrotate(sun_));
  for (std::size_t i = 0; i < lights.size(); ++i) {
    const double facing = eye_m[i] > 0.0F ? lights[i] : -lights[i];
    lights[i] = prop.is_lamp ? 1.0F : single(kSkylight + kSunlight * positive_part(facing));
  }
  shot.blocks.push_back({pixels,
                         single(nearest_m),
                         {to_floats(seen.forward), to_floats(seen.left), to_floats(seen.up)},
                         eye_m,
                         to_floats(prop.half_m),
                         to_floats(prop.colour),
                         lights,
                         single(prop.roughness),
                         prop.has_windows});
}

ColourImage Camera::take(const Frame3& eye, const Scenery& scenery, const Exposure& exposure,
                         Rng& rng, Darkroom& darkroom) const {
  const auto in_texture = [](double place_m) {
    return single(place_m - kTexturePeriodM * std::floor(place_m / kTexturePeriodM));
  };
  Shot& shot = darkroom.shot;
  shot.texture_m = {in_texture(eye.origin.x), in_texture(eye.origin.y)};
  shot.sunlight = single(kSunlight * sun_.z);
  shot.skylight = single(kSkylight);
  shot.noise_seed = static_cast<std::uint32_t>(rng.next());
  measure_corners(lens_, eye, *scenery.terrain, exposure.gain(), shot);
  shot.patches.clear();
  shot.shadows.clear();
  shot.blocks.clear();
  add_patches(eye, scenery, shot);
  for (const Prop& prop : scenery.props) {
    add_shadow(eye, scenery.terrain->hills(), prop, shot);
    add_block(eye, prop, shot);
  }
  std::ranges::stable_sort(shot.blocks, {}, &Shot::Block::nearest_m);
  // The kerbs are wanted ahead, not all round.
  const Vec3 ahead_m = eye.forward * (kReachM * (1.0 - kSpread));
  LocalTerrain ground(*scenery.terrain, eye.origin + ahead_m, darkroom.kerbs);
  ground.window_x_m -= single(ahead_m.x);
  ground.window_y_m -= single(ahead_m.y);
  return shade(lens_, ground, shot);
}

}  // namespace fourway::sim
