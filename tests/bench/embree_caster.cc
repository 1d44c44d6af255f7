#include "tests/bench/embree_caster.h"

#include <algorithm>
#include <numeric>

namespace fourway::test {
namespace {

constexpr double kAgreementM = 0.01;
constexpr unsigned kGroundFace = 0;

std::size_t laser_of(const hal::VelodyneSweep& sweep, std::size_t beam) {
  return beam % hal::kLasersPerBank +
         (sweep[beam / hal::kLasersPerBank].bank == hal::Bank::kLower ? hal::kLasersPerBank : 0);
}

}  // namespace

EmbreeCaster::EmbreeCaster(const hal::VehicleProfile::Velodyne& profile, const Pose& car,
                           std::span<const sim::Body> bodies, const hal::VelodyneSweep& pattern,
                           Packing packing)
    : profile_(profile),
      device_(rtcNewDevice("threads=1")),
      scene_(rtcNewScene(device_)),
      packets_(pattern.size() * hal::kLasersPerBank / kPacket),
      beams_(packets_.size() * kPacket) {
  const Frame3 sensor = Frame3::on_ground(car).to_parent(profile.mount);
  add_scene(bodies, sensor.origin);
  std::iota(beams_.begin(), beams_.end(), 0);
  if (packing == Packing::kByLaser)
    std::stable_sort(beams_.begin(), beams_.end(), [&](std::size_t a, std::size_t b) {
      return laser_of(pattern, a) < laser_of(pattern, b);
    });
  for (std::size_t i = 0; i < beams_.size(); ++i) {
    const hal::LaserCalibration& laser = profile.calibration[laser_of(pattern, beams_[i])];
    const hal::VelodyneBlock& block = pattern[beams_[i] / hal::kLasersPerBank];
    const Vec2 bearing =
        direction_of(laser.rotation_rad - 2.0 * kPi * block.azimuth / hal::kAzimuthUnitsPerTurn);
    const Vec2 slope = direction_of(laser.elevation_rad);
    const Vec3 direction = sensor.rotate({bearing.x * slope.x, bearing.y * slope.x, slope.y});
    RTCRay16& rays = packets_[i / kPacket].ray;
    rays.dir_x[i % kPacket] = static_cast<float>(direction.x);
    rays.dir_y[i % kPacket] = static_cast<float>(direction.y);
    rays.dir_z[i % kPacket] = static_cast<float>(direction.z);
    rays.mask[i % kPacket] = ~0U;
  }
}

EmbreeCaster::~EmbreeCaster() {
  rtcReleaseScene(scene_);
  rtcReleaseDevice(device_);
}

void EmbreeCaster::add_scene(std::span<const sim::Body> bodies, Vec3 sensor) {
  std::vector<std::array<float, 3>> vertices;
  std::vector<std::array<unsigned, 4>> faces;
  const auto add_level = [&](const Box& box, double height_m) {
    const auto first = static_cast<unsigned>(vertices.size());
    for (const Vec2 corner : box.corners())
      vertices.push_back({static_cast<float>(corner.x - sensor.x),
                          static_cast<float>(corner.y - sensor.y),
                          static_cast<float>(height_m - sensor.z)});
    faces.push_back({first, first + 1, first + 2, first + 3});
    return first;
  };
  add_level({{sensor.flat()}, profile_.farthest_m, profile_.farthest_m}, 0.0);
  for (const sim::Body& body : bodies) {
    const unsigned base = add_level(body.footprint, body.base_m);
    const unsigned top = add_level(body.footprint, body.top_m);
    if (body.base_m == 0.0) faces.erase(faces.end() - 2);
    for (unsigned side = 0; side < 4; ++side)
      faces.push_back({base + side, base + (side + 1) % 4, top + (side + 1) % 4, top + side});
  }
  RTCGeometry mesh = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_QUAD);
  const auto fill = [&]<typename Item>(RTCBufferType type, RTCFormat format,
                                       const std::vector<Item>& items) {
    std::copy(items.begin(), items.end(),
              static_cast<Item*>(
                  rtcSetNewGeometryBuffer(mesh, type, 0, format, sizeof(Item), items.size())));
  };
  fill(RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, vertices);
  fill(RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT4, faces);
  rtcCommitGeometry(mesh);
  rtcAttachGeometry(scene_, mesh);
  rtcReleaseGeometry(mesh);
  rtcSetSceneBuildQuality(scene_, RTC_BUILD_QUALITY_HIGH);
  rtcCommitScene(scene_);
}

void EmbreeCaster::cast() {
  RTCIntersectContext context{};
  rtcInitIntersectContext(&context);
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  alignas(64) std::array<int, kPacket> all{};
  all.fill(-1);
  for (RTCRayHit16& packet : packets_) {
    std::fill_n(packet.ray.tfar, kPacket, static_cast<float>(profile_.farthest_m));
    std::fill_n(packet.hit.geomID, kPacket, RTC_INVALID_GEOMETRY_ID);
    rtcIntersect16(all.data(), scene_, &context, &packet);
  }
}

std::size_t EmbreeCaster::count_disagreements(const hal::VelodyneSweep& ours) const {
  std::size_t count = 0;
  for (std::size_t i = 0; i < beams_.size(); ++i) {
    const RTCRayHit16& packet = packets_[i / kPacket];
    const double theirs_m = packet.ray.tfar[i % kPacket];
    const bool returns =
        packet.hit.geomID[i % kPacket] != RTC_INVALID_GEOMETRY_ID &&
        theirs_m >= profile_.nearest_m &&
        (packet.hit.primID[i % kPacket] != kGroundFace || theirs_m < profile_.farthest_pavement_m);
    const std::uint16_t raw =
        ours[beams_[i] / hal::kLasersPerBank].ranges[beams_[i] % hal::kLasersPerBank];
    const double ours_m = raw * hal::kVelodyneRangeUnitM +
                          profile_.calibration[laser_of(ours, beams_[i])].range_correction_m;
    if (returns != (raw != 0) || (returns && std::abs(ours_m - theirs_m) > kAgreementM)) ++count;
  }
  return count;
}

}  // namespace fourway::test
