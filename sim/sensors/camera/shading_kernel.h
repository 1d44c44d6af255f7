#pragma once

#include <array>
#include <vector>

#include "sim/sensors/camera/lens.h"
#include "sim/sensors/terrain_kernel.h"

namespace fourway::sim {

using Floats3 = std::array<float, 3>;

/// One picture, made ready for the vector code. Places are measured from the camera, along the axes
/// of the map.
struct Shot {
  /// A prop that the camera's rays may meet.
  struct Block {
    PixelRange pixels;
    /// No part of it is at a lesser depth.
    float nearest_m;
    /// For each of its axes: that part of the camera's three axes, and of the camera's place.
    std::array<Floats3, 3> axes;
    Floats3 eye_m;
    Floats3 half_m;
    Floats3 colour;
    /// On the face that each axis turns to the camera.
    Floats3 lights;
    float roughness;
    bool has_windows;
  };
  /// A prop that the sun's rays may meet. From a place p, the ray is between the faces of an axis
  /// from dot(slopes, p) + middle - half to that + half.
  struct Shadow {
    PixelRange pixels;
    std::array<Floats3, 3> slopes;
    Floats3 middles_m;
    Floats3 halves_m;
  };
  struct Patch {
    PixelRange pixels;
    std::array<float, 2> centre_m;
    std::array<float, 2> direction;
    float half_length_m;
    float half_width_m;
    /// One over the width of road that a pixel covers, across it.
    float sharpness_per_m;
    float wear;
    Floats3 colour;
  };
  /// What is known at the corners of the lens's cells. It changes evenly between them.
  enum Corner : std::uint8_t {
    /// One over the depth at which the ray comes down to the height of the kerbs' tops; 0 for the
    /// sky.
    kNearness,
    /// How far it falls there, relative to the ground, in a metre of depth.
    kDescent,
    /// The ray, for a metre of depth.
    kEast,
    kNorth,
    kUp,
    /// The exposure's, less what the lens loses away from its axis.
    kGain,
    kCornerPlanes
  };

  /// Their rows are padded to a whole number of `Lens::kCellWidthPx` values, for the vector code.
  std::array<Image<float>, kCornerPlanes> corners;
  /// Where the camera is in the road's texture.
  std::array<float, 2> texture_m{};
  /// From the undermost up.
  std::vector<Patch> patches;
  std::vector<Shadow> shadows;
  /// From the nearest, since what is hidden then costs little.
  std::vector<Block> blocks;
  float sunlight = 0.0F;
  float skylight = 0.0F;
  std::uint32_t noise_seed = 0;
};

/// After this the road's texture repeats.
inline constexpr double kTexturePeriodM = 32.0;

/// Uses the widest vector instructions that the CPU has, with the same result on all of them.
///
/// Row by row, each pixel's ray meets the ground, gets the colour of the patches there and the
/// light that the shadows leave, and is then tried against the blocks. Haze, the gain,
/// a gamma of 2 and noise make that a level.
ColourImage shade(const Lens& lens, const LocalTerrain& terrain, const Shot& shot);

}  // namespace fourway::sim
