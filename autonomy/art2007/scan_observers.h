#pragma once

#include <array>
#include <map>

#include "autonomy/art2007/lane_tracker.h"
#include "autonomy/art2007/observation.h"
#include "autonomy/art2007/precedence_bins.h"

namespace fourway::autonomy::art2007 {

/// The paper's six observers. They see only the fused 360-degree scan, keep one tracker for each
/// lane and direction, and know nothing of which way the car means to turn.
class ScanObservers {
 public:
  struct BothWays {
    LaneTracker ahead;
    LaneTracker behind;
  };

  /// Call once a sweep.
  Observations observe(const ObserverContext& context);

  [[nodiscard]] const BothWays& own_lane() const { return own_; }
  [[nodiscard]] const BothWays& adjacent(Side side) const { return adjacent_[index_of(side)]; }

 private:
  void observe_own_lane(const ObserverContext& context, std::span<const Vec2> points,
                        Observations& all);
  Observation observe_adjacent(const ObserverContext& context, std::span<const Vec2> points,
                               Side side);
  Observation observe_merging(const ObserverContext& context, std::span<const Vec2> points);
  Observation observe_precedence(const ObserverContext& context, const FusedScan& scan);

  BothWays own_;
  std::array<BothWays, 2> adjacent_;
  /// By the lane that is crossed, and the place on it.
  std::map<std::pair<LaneId, double>, LaneTracker> crossing_;
  PrecedenceBins precedence_;
};

}  // namespace fourway::autonomy::art2007
