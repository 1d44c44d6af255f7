#pragma once

#include "sim/openscenario/story.h"

namespace fourway::sim::openscenario {

/// The state of one entity.
struct Actor {
  bool is_present = false;
  bool is_sensed = true;
  /// Of its reference point.
  Spot spot;
  /// Its direction in the frame of its road, which it keeps as it follows a lane.
  Vec2 bearing{1.0, 0.0};
  double speed_mps = 0.0;
  double acceleration_mps2 = 0.0;
  double curvature_per_m = 0.0;
  double odometer_m = 0.0;
  hal::Signal signal = hal::Signal::kNone;
  std::shared_ptr<const Route> route;
  /// While it follows one.
  std::shared_ptr<const Path> path;
  double on_path_m = 0.0;
  /// Its place is then measured from the lane that it is going to.
  bool is_changing_lane = false;
  /// Since when it has stood, been at the end of its road, and been off it.
  std::optional<Tick> stands_since;
  std::optional<Tick> at_end_since;
  std::optional<Tick> off_road_since;

  [[nodiscard]] bool is_forward() const { return bearing.x >= 0.0; }
  /// Turns an offset to the left as s grows into one to its own left, and back.
  [[nodiscard]] double sense() const { return is_forward() ? 1.0 : -1.0; }
  [[nodiscard]] Vec2 velocity_mps() const { return spot.pose.direction * speed_mps; }
};

/// Everyone in a story: where they are, how they move along lanes, and how far apart they are.
class Cast {
 public:
  explicit Cast(const Story& story) : story_(&story), actors_(story.entities.size()) {}

  Actor& operator[](EntityId id) { return actors_[id]; }
  const Actor& operator[](EntityId id) const { return actors_[id]; }
  [[nodiscard]] const Story& story() const { return *story_; }
  [[nodiscard]] const RoadFrames& roads() const { return story_->roads; }

  [[nodiscard]] Box footprint(EntityId id) const;
  /// With the lane that it is really in.
  [[nodiscard]] Spot spot_of(EntityId id) const;
  [[nodiscard]] Spot resolve(const Position& position) const;
  [[nodiscard]] double speed_of_mps(const SpeedTarget& target) const;
  /// Under 0 if `to` is behind, or for a lateral measure, to the right. `other` is whose spot it
  /// is.
  [[nodiscard]] double measure_m(const Measure& measure, EntityId from, const Spot& to,
                                 std::optional<EntityId> other) const;
  /// How far it has still to go to a place, by its trajectory, its route or the roads.
  [[nodiscard]] double to_go_m(EntityId id, const Spot& goal) const;

  void put(EntityId id, const Spot& spot);
  void put(EntityId id, const Pose& pose);
  /// Draws a trailer after its tractor, or puts it straight behind.
  void tow(EntityId id, bool lines_up);
  /// Along its lane, or straight on where there are no roads; backwards if the distance is under 0.
  /// Returns false if the lane has ended.
  bool advance(EntityId id, double distance_m);

 private:
  const Story* story_;
  IdVector<EntityId, Actor> actors_;
};

}  // namespace fourway::sim::openscenario
