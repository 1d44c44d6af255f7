#include "autonomy/mapping/believed_map.h"

#include <atomic>

#include "autonomy/mapping/matching.h"
#include "common/road/displacement.h"

namespace fourway::autonomy {
namespace {

constexpr double kMostShiftM = 5.0;
/// Nearer places go where the filter says. Beyond, they are moved less and less, so that no lane
/// gets a kink.
constexpr double kWholeWithinM = 60.0;
constexpr double kMovedWithinM = 110.0;

}  // namespace

RoadMap& BelievedMap::own_map() {
  if (map_ && believed_.use_count() == 1) {
    // Another thread may only just have let go of its copy.
    std::atomic_thread_fence(std::memory_order_acquire);
    return *map_;
  }
  const bool is_first = !map_;
  map_ = std::make_shared<RoadMap>(*believed_->map);
  if (is_first) map_->lane_index = LaneIndex(map_->lanes, kMostShiftM);
  auto briefing = std::make_shared<Briefing>(*told_);
  briefing->map = map_;
  believed_ = std::move(briefing);
  return *map_;
}

void BelievedMap::update(const RoadSighting& sighting) {
  filter_.pass_time(to_seconds(sighting.tick - std::exchange(updated_at_, sighting.tick)));
  filter_.move_gps_offset(sighting.slide_m - std::exchange(slide_m_, sighting.slide_m));
  filter_.look_from(sighting.eye.origin.flat());
  matched_ = match_marks(*told_->map, sighting, filter_);
  if (matched_.empty() && !map_) return;
  const Vec2 centre = sighting.eye.origin.flat();
  const auto place = [&](Vec2 drawn, Vec2 present) {
    const Vec2 shift_m = filter_.shift_m(drawn);
    const double share =
        smooth_step((kMovedWithinM - distance(drawn, centre)) / (kMovedWithinM - kWholeWithinM));
    return mix(present, drawn + shift_m * (kMostShiftM / std::max(norm(shift_m), kMostShiftM)),
               share);
  };
  displace(*told_->map, centre, kMovedWithinM, place, own_map());
}

}  // namespace fourway::autonomy
