#pragma once

#include "common/maps/opendrive/opendrive.h"

namespace fourway::opendrive {

Pose reference_at(const Road& road, double s_m);

/// A lane of `section`, across its road.
struct LaneCut {
  /// Of its middle, to the left of the reference line.
  double t_m = 0.0;
  double width_m = 0.0;
};
LaneCut cut_at(const Road& road, const Section& section, int lane, double s_m);

/// Of the road's surface, which is level across unless it is banked.
double roll_at_rad(const Road& road, double s_m);

/// Finds points along lanes that are at most half a metre apart, and so close that straight lines
/// between them are within 2 mm of the centre.
class LaneTracer {
 public:
  /// A road that is banked more steeply than `steepest_rad` is taken to be banked by that much.
  LaneTracer(const Defects& defects, double steepest_rad)
      : defects_(&defects), steepest_rad_(steepest_rad) {}

  /// In order of s. Throws InputError once the map is beyond the limits of size.
  std::vector<LanePoint> trace(const Road& road, const Section& section, const Lane& lane,
                               double from_m, double to_m);

 private:
  const Defects* defects_;
  double steepest_rad_;
  std::size_t count_ = 0;
};

/// The table of `fourway check --lanes`.
std::string lanes_as_csv(const Document& document, const Defects& defects);

}  // namespace fourway::opendrive
