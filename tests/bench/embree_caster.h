#pragma once

#include <embree3/rtcore.h>
#include <span>
#include "hal/vehicle_profile.h"
#include "sim/body/body.h"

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
  EmbreeCaster(const EmbreeCaster&) = delete;
  EmbreeCaster(EmbreeCaster&&) = delete;
  EmbreeCaster& operator=(const EmbreeCaster&) = delete;
  EmbreeCaster& operator=(EmbreeCaster&&) = delete;
  ~EmbreeCaster();

  void cast();
  /// How many rays of the last cast differ from a noiseless sweep of the same pattern by over a
  /// centimetre, or in whether they return.
  [[nodiscard]] std::size_t count_disagreements(const hal::VelodyneSweep& ours) const;

 private:
  static constexpr std::size_t kPacket = 16;

  void add_scene(std::span<const sim::Body> bodies, Vec3 sensor);

  hal::VehicleProfile::Velodyne profile_;
  RTCDevice device_;
  RTCScene scene_;
  std::vector<RTCRayHit16> packets_;
  /// For each ray of the packets, its block times 32 and its place in that block.
  std::vector<std::size_t> beams_;
};

}  // namespace fourway::test
