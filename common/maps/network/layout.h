#pragma once

#include "common/maps/network/defects.h"
#include "common/maps/network/trail.h"
#include "common/road/lane.h"

namespace fourway {

/// As much of a lane as can be driven without a choice, at one limit. It becomes a road lane.
struct Stretch {
  Trail trail;
  double speed_limit_mps = 0.0;
  /// At its end.
  Control control = Control::kNone;
  std::optional<int> light_group{};

  void obey(const Sign& sign) {
    control = std::max(control, sign.control);
    if (!light_group) light_group = sign.group;
  }
};

/// From the end of one stretch to the start of another. It becomes an exit.
struct Way {
  LaneId from{};
  LaneId to{};
  Trail trail;
  std::optional<JunctionId> junction;
  double speed_limit_mps = kInfinity;
  bool gives_way = false;
  bool is_closed = false;
};

/// A network, cut up as the road model has it.
struct Layout {
  IdVector<LaneId, Stretch> stretches;
  std::vector<Way> ways;
};

/// Joins strips into stretches, leaves out what is too narrow for a car, and finds the ways through
/// junctions, forks and merges. Each sign is given to the junction that it stands before.
Layout lay_out(const Network& network, Defects& defects);

}  // namespace fourway
