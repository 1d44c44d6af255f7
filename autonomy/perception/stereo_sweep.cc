#include "autonomy/perception/stereo_sweep.h"

#include <algorithm>

namespace fourway::autonomy {
namespace {

/// A SICK cannot tell how tall a thing is, so it may be a car.
constexpr double kSickTopM = 1.3;
/// Further out, what a SICK meets may be the road.
constexpr double kSickSureM = 12.0;

}  // namespace

StereoSweep::StereoSweep(const StereoRig& rig, const Frame3& sensor, std::vector<RaisedCell> ahead,
                         std::span<const SickView::Hit> hits, bool has_rear_sick)
    : raised(std::move(ahead)) {
  for (const SickView::Hit& hit : hits) raised.push_back({hit.key, hit.point, kSickTopM, true});
  std::stable_sort(raised.begin(), raised.end(),
                   [](const RaisedCell& a, const RaisedCell& b) { return a.key < b.key; });
  raised.erase(std::unique(raised.begin(), raised.end(),
                           [](const RaisedCell& a, const RaisedCell& b) { return a.key == b.key; }),
               raised.end());

  const Vec2 half_view = rig.half_view();
  const Pose eye = sensor.flat();
  seen = std::make_shared<Visibility>(-portable::atan2(half_view.y, 1.0), sensor, raised);
  seen->limit_reach([&](Vec2 way) {
    const Vec2 local = eye.to_local(eye.position + way);
    if (std::abs(local.y) < half_view.x * local.x) return std::max(rig.reach_m(), kSickSureM);
    return local.x > 0.0 || has_rear_sick ? kSickSureM : 0.0;
  });
}

}  // namespace fourway::autonomy
