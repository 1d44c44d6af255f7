#pragma once

#include "common/road/mission.h"
#include "hal/vehicle_profile.h"
#include "sim/openscenario/story.h"

namespace fourway::sim::openscenario {

/// A story, and what a rehearsal without a driver has shown of it. Places are in the map frame.
struct StagedStory {
  /// `file_origin` is the map's.
  StagedStory(Story read, Vec2 file_origin);

  /// Between the ego's reference point in the file's frame, and our car's rear axle.
  [[nodiscard]] Pose axle_at(const Pose& reference) const;
  [[nodiscard]] Pose reference_at(const Pose& axle) const;

  /// A profile with the ego's body, and its sensors at the same distances from the bodywork.
  [[nodiscard]] hal::VehicleProfile fitted(hal::VehicleProfile profile) const;
  /// Through the lanes of `way`. If that is along none, it leads to the nearest, if any is near.
  [[nodiscard]] Mission mission_on(const RoadMap& map) const;

  Story story;
  Vec2 origin;
  CarBody body;
  /// From the ego's reference point.
  Vec2 rear_axle;
  Pose start;
  /// The ego's speed when a driver gets it or, if it is at rest then, its highest in the rehearsal.
  double speed_mps = 0.0;
  /// Where the script would take the ego from there, and then on along its route or its lane.
  std::vector<Pose> way;
  /// Where each entity went in the rehearsal.
  std::vector<std::vector<Vec2>> tracks;
  /// The latest time that the stop trigger speaks of.
  double latest_s = 0.0;
};

/// An OpenDRIVE map for a story that has none: a straight road, with a lane that the ego starts in.
std::string road_under_ego(const Story& story);

}  // namespace fourway::sim::openscenario
