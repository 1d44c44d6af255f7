#pragma once

#include <map>

#include "autonomy/art2007/observation.h"

namespace fourway::autonomy {

/// The six observers, worked out from tracked objects and from what the car plans to do.
class TrackObservers {
 public:
  /// Call once a sweep.
  Observations observe(const ObserverContext& context);

 private:
  /// A car at another stop line of the intersection ahead.
  struct Waiting {
    Tick arrived = 0;
    Tick last_seen = 0;
  };

  Observation observe_precedence(const ObserverContext& context);

  std::map<NodeId, Waiting> waiting_;
  Tick gap_unclear_at_ = 0;
};

}  // namespace fourway::autonomy
