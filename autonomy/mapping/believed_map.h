#pragma once

#include "autonomy/briefing/briefing.h"
#include "autonomy/mapping/lane_filter.h"
#include "autonomy/perception/road_watch.h"

namespace fourway::autonomy {

/// The map, moved to where the road has been seen to be.
///
/// In: sightings of paint and kerbs. Out: a briefing like the first, whose lanes, waypoints and
/// zones near the car have been shifted. It is the map that moves and not the pose, even for the
/// GPS's offset, so tracks and the grid are never jolted. Ids and distances along lanes stay the
/// same. It is a value: copies share one map until one of them changes it.
class BelievedMap {
 public:
  explicit BelievedMap(std::shared_ptr<const Briefing> told)
      : told_(told), believed_(std::move(told)) {}

  /// The briefing may then be another object, and what points into the last must let go of it.
  void update(const RoadSighting& sighting);

  [[nodiscard]] const Briefing& briefing() const { return *believed_; }
  [[nodiscard]] const LaneFilter& filter() const { return filter_; }
  /// The marks of the latest sighting that were taken for lines of the map.
  [[nodiscard]] const std::vector<RoadMark>& matched() const { return matched_; }

 private:
  RoadMap& own_map();

  std::shared_ptr<const Briefing> told_;
  std::shared_ptr<const Briefing> believed_;
  /// That of `believed_`. Null until the first change.
  std::shared_ptr<RoadMap> map_;
  LaneFilter filter_;
  std::vector<RoadMark> matched_;
  Tick updated_at_ = 0;
  Vec2 slide_m_;
};

}  // namespace fourway::autonomy
