#pragma once

#include "autonomy/model/world_model.h"
#include "common/road/road_map.h"

namespace fourway::autonomy {

/// A vehicle that is beside its own lane gets back into it over this distance.
inline constexpr double kReturnToLaneM = 10.0;

/// How far to the left of its way a road user will be, in its own sense of left.
struct LateralOffset {
  double now_m = 0.0;
  double final_m = 0.0;
  /// The change takes place between these distances.
  double from_m = 0.0;
  double to_m = 1.0;

  [[nodiscard]] double at(double along_m) const {
    return mix(now_m, final_m, std::clamp((along_m - from_m) / (to_m - from_m), 0.0, 1.0));
  }
};

/// The offset of a moving object from `on`, which is one of its lanes: the present one plus its
/// drift, or a return from the wrong side once it is past what it is going round.
LateralOffset predict_offset(const RoadMap& map, const WorldModel& model, const Object& object,
                             const LaneAssociation& on);

}  // namespace fourway::autonomy
