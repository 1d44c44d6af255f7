#pragma once

#include <vector>

#include "common/math/image.h"
#include "common/math/polygon.h"
#include "common/road/traffic_light.h"

namespace fourway::autonomy {

/// A patch of a picture that has the bright, pure colour of something lit.
struct Glow {
  LampColour colour = LampColour::kUnknown;
  Vec2 centre_px;
  int area_px = 0;
  /// The highest level of red in it.
  int reddest = 0;
  /// Whether it reaches the edge of the window.
  bool is_cut = false;
};

/// The red, amber and green patches in a window, which may reach outside the picture.
std::vector<Glow> find_glows(const ColourImage& picture, const Bounds& window_px);

/// What a traffic light in a window shows.
/// `pitch_px` is how far apart its lamps are in the picture, and `arrow_side` is where its arrows
/// are. A glow counts as a lamp only with the dark of the other two lamps above or below it. Red
/// wins any doubt, and a light that shows nothing is unknown.
Aspect read_light(const ColourImage& picture, const Bounds& window_px, double pitch_px,
                  Side arrow_side);

}  // namespace fourway::autonomy
