#pragma once

#include <optional>

#include "common/math/car_body.h"
#include "common/math/rng.h"
#include "sim/traffic/outlook.h"
#include "sim/traffic/walkways.h"

namespace fourway::sim {

/// A person who wanders the sidewalks, steps round what is in the way, and crosses at a crosswalk
/// once the traffic has room to stop.
class Pedestrian {
 public:
  Pedestrian(BodyId id, FootNodeId start, const Walkways& ways, std::uint64_t seed);

  /// Marks the lanes that it is on, or has yet to cross.
  void add_to(const Outlook& outlook) const;
  void step(const Outlook& outlook);

  [[nodiscard]] Body as_body() const;
  void hash_into(Hasher& hasher) const { hasher.add(pose_, speed_mps_); }

 private:
  void choose_next();
  void turn_back();
  [[nodiscard]] Vec2 aim() const;
  [[nodiscard]] bool may_cross(const Outlook& outlook) const;
  [[nodiscard]] std::optional<Vec2> free_direction(const Outlook& outlook, bool waits) const;

  BodyId id_;
  const Walkways* ways_;
  Rng rng_;
  ActorType type_;
  CarBody size_;
  double wanted_mps_ = 0.0;
  FootNodeId from_;
  FootNode::Link link_;
  bool is_crossing_ = false;
  /// Of the centre.
  Pose pose_;
  double speed_mps_ = 0.0;
  /// Since it last got to a node.
  Tick ticks_on_link_ = 0;
};

/// Seeded places for people, on the sidewalks of the roads that can be reached from `near`. Throws
/// InputError if that many do not fit.
std::vector<FootNodeId> place_people(const Walkways& ways, const RoadMap& map, int count,
                                     NodeId near, std::span<const Box> keep_clear,
                                     std::uint64_t seed);

}  // namespace fourway::sim
