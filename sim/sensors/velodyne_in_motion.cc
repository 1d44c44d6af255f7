// The Velodyne's sweep from a car that leans and moves over terrain.

#include "sim/sensors/velodyne.h"

namespace fourway::sim {
namespace {

/// Of the sensor, which the car's turning carries sideways.
Vec3 travel_m(const Vantage& vantage, const Frame3& mount) {
  const Vec2 swing_mps = left_of(vantage.car.rotate(mount.origin).flat()) * vantage.yaw_rate_radps;
  return (vantage.velocity_mps + Vec3{swing_mps.x, swing_mps.y, 0.0}) * vantage.turn_s;
}

/// The car's turning is added to the head's, but their axes differ by the mount's tilt. For that, a
/// beam rises in one sweep by this vector times its direction, in the car's frame.
Vec3 lift_of(const Vantage& vantage, const Frame3& mount) {
  return Vec3{mount.up.y, -mount.up.x, 0.0} * (vantage.yaw_rate_radps * vantage.turn_s);
}

}  // namespace

void Velodyne::cast_terrain(const Vantage& vantage, const LocalTerrain& ground, const Banks& banks,
                            hal::VelodyneSweep& blocks) const {
  const hal::BeamFan fan = geometry_.fan(vantage.car.to_parent(profile_.mount));
  const Vec2 lift = vantage.car.rotate(lift_of(vantage, profile_.mount)).flat();
  for (std::size_t bank = 0; bank < banks.size(); ++bank)
    cast_on_terrain(
        ground,
        {static_cast<float>(profile_.farthest_pavement_m), static_cast<float>(profile_.farthest_m)},
        {&fan,
         bank * hal::kLasersPerBank,
         &banks[bank],
         to_floats(vantage.car.rotate(profile_.mount.origin)),
         to_floats(travel_m(vantage, profile_.mount)),
         {static_cast<float>(lift.x), static_cast<float>(lift.y)}},
        blocks);
}

/// The car's turning adds to that of the head.
Velodyne::Banks Velodyne::turning_banks(const Vantage& vantage, std::size_t phase) const {
  const auto turned_rad = static_cast<float>(vantage.yaw_rate_radps * vantage.turn_s);
  Banks banks = firings_[phase];
  for (Firings& firings : banks) {
    firings.times.resize(firings.blocks.size());
    for (std::size_t i = 0; i < firings.blocks.size(); ++i) {
      const float time =
          static_cast<float>(firings.blocks[i]) * (1.0F / hal::kBlocksPerSweep) - 0.5F;
      // The angle is a few degrees at most, so it stands in for its sine.
      const float sine = turned_rad * time;
      const float cosine = 1.0F - 0.5F * sine * sine;
      const float straight = firings.cosines[i];
      firings.cosines[i] = straight * cosine + firings.sines[i] * sine;
      firings.sines[i] = firings.sines[i] * cosine - straight * sine;
      firings.times[i] = time;
    }
  }
  return banks;
}

Velodyne::Target Velodyne::target_of(const Solid& solid, const Vantage& vantage) const {
  Frame3 box = vantage.car.to_local(solid.centre);
  const Vec3 own_travel_m = vantage.car.unrotate(solid.velocity_mps * vantage.turn_s);
  box.origin = box.origin - profile_.mount.origin - own_travel_m * 0.5;
  const Vec3 drift_m = own_travel_m - vantage.car.unrotate(travel_m(vantage, profile_.mount)) -
                       Vec3{0.0, 0.0, dot(lift_of(vantage, profile_.mount), box.origin)};
  const auto slab = [&](Vec3 axis, double half_m) {
    const double middle_m = dot(axis, box.origin);
    return Target::Slab{axis, middle_m - half_m, middle_m + half_m, dot(axis, drift_m)};
  };
  const auto reach_m = [&](Vec3 axis) {
    return solid.half_m.x * std::abs(dot(axis, box.forward)) +
           solid.half_m.y * std::abs(dot(axis, box.left)) +
           solid.half_m.z * std::abs(dot(axis, box.up)) + std::abs(dot(axis, drift_m)) / 2.0;
  };
  const Frame3 level = Frame3::on_ground(box.flat());
  const Box footprint{box.flat(), reach_m(level.forward), reach_m(level.left)};
  const double swing_m = std::abs(vantage.yaw_rate_radps) * vantage.turn_s / 2.0 *
                         (norm(box.origin.flat()) + footprint.radius_m());
  return {footprint.grown(swing_m),
          box.origin.z - reach_m(level.up),
          box.origin.z + reach_m(level.up),
          {slab(box.forward, solid.half_m.x), slab(box.left, solid.half_m.y),
           slab(box.up, solid.half_m.z)},
          solid.intensity};
}

hal::VelodyneSweep Velodyne::sweep(const Vantage& vantage, const LocalTerrain& ground,
                                   std::span<const Solid> solids, Rng& rng) const {
  const std::size_t phase = rng.index(hal::kBlocksPerLowerBlock);
  hal::VelodyneSweep blocks = level_ground(phase);
  const Banks banks = turning_banks(vantage, phase);
  cast_terrain(vantage, ground, banks, blocks);
  std::vector<Stroke> strokes;
  for (const Solid& solid : solids) cast(target_of(solid, vantage), banks, strokes, blocks);
  finish_ranges(noise_, rng, blocks);
  return blocks;
}

}  // namespace fourway::sim
