#pragma once

#include "autonomy/planner/zone/path_follower.h"

namespace fourway::autonomy {

/// The first place where a path would meet a moving car that holds its course.
struct Meeting {
  double along_m = 0.0;
  const Track* track = nullptr;
  bool is_head_on = false;
};

std::optional<Meeting> find_meeting(const Situation& situation,
                                    std::span<const PathFollower::Point> path);

/// Points to plan round so as to pass an oncoming car by keeping to `side`.
std::vector<Vec2> keep_to_side_of(const Track& track, Side side, Vec2 our_position);

}  // namespace fourway::autonomy
