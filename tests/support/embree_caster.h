#pragma once

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <functional>
#include <span>
#include "hal/vehicle_profile.h"
#include "tests/support/field_view.h"

namespace fourway::test {

/// Embree's go at the rays of one sweep. The scene and the rays are made beforehand, so that only
/// the casting is timed.
class EmbreeCaster {
 public:
  /// Which sixteen rays go together: those of one firing, or of one laser.
  enum class Packing : std::uint8_t { kByFiring, kByLaser };

  EmbreeCaster(const hal::VehicleProfile::Velodyne& profile, const Pose& car,
               std::span<const sim::Body> bodies, const hal::VelodyneSweep& pattern,
               Packing packing);
  /// The terrain becomes a mesh of 12.5 cm squares. The car moves, but the solids must not.
  EmbreeCaster(const FieldView& view, const hal::VelodyneSweep& pattern, Packing packing);
  /// For other rays than a sweep's, which go together in sixteens as they are given.
  EmbreeCaster(const FieldView& view, std::span<const FieldView::Ray> rays);
  EmbreeCaster(const EmbreeCaster&) = delete;
  EmbreeCaster(EmbreeCaster&&) = delete;
  EmbreeCaster& operator=(const EmbreeCaster&) = delete;
  EmbreeCaster& operator=(EmbreeCaster&&) = delete;
  ~EmbreeCaster();

  void cast();
  /// How many rays of the last cast differ from a noiseless sweep of the same pattern in range, or
  /// in whether they return.
  [[nodiscard]] std::size_t count_disagreements(const hal::VelodyneSweep& ours,
                                                Agreement agreement) const;

 private:
  static constexpr std::size_t kPacket = 16;

  struct Mesh;
  using Aim = std::function<FieldView::Ray(const hal::VelodyneBlock&, std::size_t slot)>;
  EmbreeCaster(const hal::VehicleProfile::Velodyne& profile, const Mesh& mesh, const Aim& aim,
               const hal::VelodyneSweep& pattern, Packing packing);
  EmbreeCaster(const hal::VehicleProfile::Velodyne& profile, const Mesh& mesh, std::size_t rays);
  void add_scene(const Mesh& mesh);
  void set_ray(std::size_t index, const FieldView::Ray& ray);

  hal::VehicleProfile::Velodyne profile_;
  std::size_t ground_faces_;
  Vec3 middle_;
  RTCDevice device_;
  RTCScene scene_;
  std::vector<RTCRayHit16> packets_;
  /// For each ray of the packets, its block times 32 and its place in that block.
  std::vector<std::size_t> beams_;
};

}  // namespace fourway::test
