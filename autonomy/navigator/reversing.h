#pragma once

#include "autonomy/navigator/road_machine.h"

namespace fourway::autonomy {

/// A short way backwards along the lanes.
class Reversing {
 public:
  /// From what is behind the car.
  static constexpr double kUsualMarginM = 1.5;

  /// To the driver's stand-off from a blocker, or as far as there is room.
  static Reversing to_stand_off(const Situation& situation, double blocker_m,
                                double margin_m = kUsualMarginM);
  /// Along the car's own tracks, to where they began.
  static Reversing along(const Situation& situation, const Arcs& trail);

  /// Returns true once it is over, whether or not the car got there.
  bool drive(Cycle& cycle);

 private:
  Reversing(const Situation& situation, const Arcs& arcs, double timeout_s)
      : follower_(situation.odometry().pose, arcs, false),
        since_(situation.now),
        timeout_s_(timeout_s) {}

  PathFollower follower_;
  Tick since_;
  double timeout_s_;
};

/// Adds this cycle's motion to the record of the way driven.
void extend_trail(const Situation& situation, Arcs& trail);

}  // namespace fourway::autonomy
