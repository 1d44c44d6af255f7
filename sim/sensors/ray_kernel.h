#pragma once

#include <cstdint>
#include <span>

#include "hal/velodyne_geometry.h"

namespace fourway::sim {

/// A body as the kernel wants it: its faces, measured from the sensor along the body's own axes.
struct Slab {
  float cosine;
  float sine;
  float back_m;
  float front_m;
  float right_m;
  float left_m;
  float base_m;
  float top_m;
  float intensity;
};

/// One firing of a bank: where the head points, and what its beams may meet.
struct Firing {
  float cosine;
  float sine;
  /// One error for each laser.
  const float* noise_m;
  std::span<const Slab> slabs;
};

struct RayLimits {
  float height_m;
  float nearest_m;
  float farthest_m;
  float farthest_pavement_m;
  float pavement_intensity;
};

/// Fills in the ranges and intensities of each block, whose bank must be set, from its firing.
/// Uses the widest vector instructions that the CPU has, with the same result on all of them.
void cast_rays(const hal::BeamFan& fan, const RayLimits& limits, std::span<const Firing> firings,
               std::span<hal::VelodyneBlock> blocks);

}  // namespace fourway::sim
