#include "tests/support/embree_caster.h"

#include <algorithm>
#include <numeric>

namespace fourway::test {
namespace {

std::size_t laser_of(const hal::VelodyneSweep& sweep, std::size_t beam) {
  return beam % hal::kLasersPerBank + sweep[beam / hal::kLasersPerBank].first_laser();
}

void cast_coherently(RTCScene scene, RTCRayHit16& packet) {
  alignas(64) std::array<int, 16> all{};
  all.fill(-1);
#if RTC_VERSION_MAJOR >= 4
  RTCIntersectArguments arguments{};
  rtcInitIntersectArguments(&arguments);
  arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  rtcIntersect16(all.data(), scene, &packet, &arguments);
#else
  RTCIntersectContext context{};
  rtcInitIntersectContext(&context);
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  rtcIntersect16(all.data(), scene, &context, &packet);
#endif
}

}  // namespace

/// The ground's faces come first.
struct EmbreeCaster::Mesh {
  Mesh(const Pose& car, std::span<const sim::Body> bodies, double reach_m)
      : middle{car.position.x, car.position.y, 0.0} {
    add_ground(sim::Terrain(), reach_m, 1);
    for (const sim::Body& body : bodies) {
      const Box& box = body.footprint;
      add_box(Frame3::on_ground(box.centre)
                  .to_parent(Frame3{{0.0, 0.0, (body.base_m + body.top_m) / 2.0}}),
              {box.half_length_m, box.half_width_m, (body.top_m - body.base_m) / 2.0},
              body.base_m > 0.0);
    }
  }
  explicit Mesh(const FieldView& view) : middle(view.vantage.car.origin) {
    add_ground(view.stage->terrain, 52.0, 832);
    add_far_ground(view.stage->terrain);
    for (const sim::Solid& solid : view.solids) add_box(solid.centre, solid.half_m, true);
  }

  void add_ground(const sim::Terrain& terrain, double reach_m, unsigned squares) {
    const unsigned across = squares + 1;
    const auto first = static_cast<unsigned>(vertices.size());
    for (unsigned row = 0; row < across; ++row) {
      for (unsigned column = 0; column < across; ++column) {
        const Vec2 point =
            middle.flat() + Vec2{2.0 * column / squares - 1.0, 2.0 * row / squares - 1.0} * reach_m;
        vertices.push_back(
            sim::to_floats(Vec3{point.x, point.y, terrain.height_m(point)} - middle));
        const unsigned last = first + row * across + column;
        if (row > 0 && column > 0)
          faces.push_back({last - across - 1, last - across, last, last - 1});
      }
    }
    ground_faces = faces.size();
  }
  /// It only hides things, so squares of 2 m do.
  void add_far_ground(const sim::Terrain& terrain) {
    const auto near_faces = static_cast<std::ptrdiff_t>(faces.size());
    add_ground(terrain, 124.0, 124);
    const auto is_near = [&](const std::array<unsigned, 4>& face) {
      return std::max(std::abs(vertices[face[0]][0] + 1.0F),
                      std::abs(vertices[face[0]][1] + 1.0F)) < 52.0F;
    };
    faces.erase(std::remove_if(faces.begin() + near_faces, faces.end(), is_near), faces.end());
    ground_faces = faces.size();
  }
  void add_box(const Frame3& centre, Vec3 half_m, bool has_bottom) {
    const auto base = static_cast<unsigned>(vertices.size());
    const unsigned top = base + 4;
    for (const double z_m : {-half_m.z, half_m.z}) {
      for (const Vec2 corner : Box{{}, half_m.x, half_m.y}.corners())
        vertices.push_back(
            sim::to_floats(centre.to_parent(Vec3{corner.x, corner.y, z_m}) - middle));
    }
    if (has_bottom) faces.push_back({base, base + 1, base + 2, base + 3});
    faces.push_back({top, top + 1, top + 2, top + 3});
    for (unsigned side = 0; side < 4; ++side)
      faces.push_back({base + side, base + (side + 1) % 4, top + (side + 1) % 4, top + side});
  }

  /// Vertices are measured from here.
  Vec3 middle;
  std::vector<std::array<float, 3>> vertices;
  std::vector<std::array<unsigned, 4>> faces;
  std::size_t ground_faces = 0;
};

EmbreeCaster::EmbreeCaster(const hal::VehicleProfile::Velodyne& profile, const Pose& car,
                           std::span<const sim::Body> bodies, const hal::VelodyneSweep& pattern,
                           Packing packing)
    : EmbreeCaster(
          profile, Mesh(car, bodies, profile.farthest_m),
          [&](const hal::VelodyneBlock& block, std::size_t slot) {
            return ray_of(profile, {Frame3::on_ground(car)}, block, slot);
          },
          pattern, packing) {}

EmbreeCaster::EmbreeCaster(const FieldView& view, const hal::VelodyneSweep& pattern,
                           Packing packing)
    : EmbreeCaster(
          view.profile(), Mesh(view),
          [&](const hal::VelodyneBlock& block, std::size_t slot) { return view.ray(block, slot); },
          pattern, packing) {}

EmbreeCaster::EmbreeCaster(const hal::VehicleProfile::Velodyne& profile, const Mesh& mesh,
                           const Aim& aim, const hal::VelodyneSweep& pattern, Packing packing)
    : EmbreeCaster(profile, mesh, pattern.size() * hal::kLasersPerBank) {
  if (packing == Packing::kByLaser)
    std::stable_sort(beams_.begin(), beams_.end(), [&](std::size_t a, std::size_t b) {
      return laser_of(pattern, a) < laser_of(pattern, b);
    });
  for (std::size_t i = 0; i < beams_.size(); ++i)
    set_ray(i, aim(pattern[beams_[i] / hal::kLasersPerBank], beams_[i] % hal::kLasersPerBank));
}

EmbreeCaster::EmbreeCaster(const FieldView& view, std::span<const FieldView::Ray> rays)
    : EmbreeCaster(view.profile(), Mesh(view), rays.size()) {
  for (std::size_t i = 0; i < beams_.size(); ++i) set_ray(i, rays[i]);
}

EmbreeCaster::EmbreeCaster(const hal::VehicleProfile::Velodyne& profile, const Mesh& mesh,
                           std::size_t rays)
    : profile_(profile),
      ground_faces_(mesh.ground_faces),
      middle_(mesh.middle),
      device_(rtcNewDevice("threads=1")),
      scene_(rtcNewScene(device_)),
      packets_(rays / kPacket),
      beams_(packets_.size() * kPacket) {
  add_scene(mesh);
  std::iota(beams_.begin(), beams_.end(), 0);
}

void EmbreeCaster::set_ray(std::size_t index, const FieldView::Ray& ray) {
  const auto [x_m, y_m, z_m] = sim::to_floats(ray.origin - middle_);
  const auto [east, north, up] = sim::to_floats(ray.direction);
  RTCRay16& rays = packets_[index / kPacket].ray;
  const std::size_t lane = index % kPacket;
  rays.org_x[lane] = x_m;
  rays.org_y[lane] = y_m;
  rays.org_z[lane] = z_m;
  rays.dir_x[lane] = east;
  rays.dir_y[lane] = north;
  rays.dir_z[lane] = up;
  rays.mask[lane] = ~0U;
}

EmbreeCaster::~EmbreeCaster() {
  rtcReleaseScene(scene_);
  rtcReleaseDevice(device_);
}

void EmbreeCaster::add_scene(const Mesh& mesh) {
  RTCGeometry quads = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_QUAD);
  const auto fill = [&]<typename Item>(RTCBufferType type, RTCFormat format,
                                       const std::vector<Item>& items) {
    std::copy(items.begin(), items.end(),
              static_cast<Item*>(
                  rtcSetNewGeometryBuffer(quads, type, 0, format, sizeof(Item), items.size())));
  };
  fill(RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, mesh.vertices);
  fill(RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT4, mesh.faces);
  rtcCommitGeometry(quads);
  rtcAttachGeometry(scene_, quads);
  rtcReleaseGeometry(quads);
  rtcSetSceneBuildQuality(scene_, RTC_BUILD_QUALITY_HIGH);
  rtcCommitScene(scene_);
}

void EmbreeCaster::cast() {
  for (RTCRayHit16& packet : packets_) {
    std::fill_n(packet.ray.tfar, kPacket, static_cast<float>(profile_.farthest_m));
    std::fill_n(packet.hit.geomID, kPacket, RTC_INVALID_GEOMETRY_ID);
    cast_coherently(scene_, packet);
  }
}

std::size_t EmbreeCaster::count_disagreements(const hal::VelodyneSweep& ours,
                                              Agreement agreement) const {
  std::size_t count = 0;
  for (std::size_t i = 0; i < beams_.size(); ++i) {
    const RTCRayHit16& packet = packets_[i / kPacket];
    const double theirs_m = packet.ray.tfar[i % kPacket];
    const bool returns = packet.hit.geomID[i % kPacket] != RTC_INVALID_GEOMETRY_ID &&
                         theirs_m >= profile_.nearest_m &&
                         (packet.hit.primID[i % kPacket] >= ground_faces_ ||
                          theirs_m < profile_.farthest_pavement_m);
    const std::uint16_t raw =
        ours[beams_[i] / hal::kLasersPerBank].ranges[beams_[i] % hal::kLasersPerBank];
    const double ours_m = raw * hal::kVelodyneRangeUnitM * profile_.range_scale +
                          profile_.calibration[laser_of(ours, beams_[i])].range_correction_m;
    if (returns != (raw != 0) || (returns && !agreement.holds(ours_m, theirs_m))) ++count;
  }
  return count;
}

}  // namespace fourway::test
