#pragma once

#include <span>
#include <vector>

#include "autonomy/perception/tracking/track.h"
#include "hal/velodyne_geometry.h"

namespace fourway::autonomy {

/// A point belongs to a track whose box it is this near. A new track may be going at any speed.
inline constexpr double kTrackGateM = 0.7;
inline constexpr double kNewTrackGateM = 1.5;
/// What `slack_m` allows for each metre of range.
inline constexpr double kSlackPerM = 0.014;
/// Points are up to a sweep old, and those on the two sides of the sweep's seam differ by as much.
inline constexpr double kSweepS = to_seconds(hal::kTicksPerSweep);

/// What one sweep's cells belong to.
struct Association {
  /// One for each track, without points if the track did not show.
  std::vector<Sighting> of_tracks;
  /// The pieces that could start new tracks.
  std::vector<Sighting> unclaimed;
  /// Whole clusters of which no settled road user has taken a part.
  std::vector<Sighting> loose;
};

/// Clusters the cells, leaves out the walls, and gives each other cell to the nearest track whose
/// gate holds it. The tracks must have been predicted to the time of the sweep.
Association associate(std::span<const Track> tracks, std::span<const RaisedCell> raised,
                      Vec2 sensor);

/// How near to a settled road user's box a point must be to belong to it.
double gate_m(const Track& track, Vec2 sensor);

/// Far off, a car shows as a few pieces. What is too fast to be a person takes in those near it.
double slack_m(const Track& track, Vec2 sensor);

/// Whether a piece carries on the side of a vehicle that faces the sensor. Far away, or at a
/// glancing angle, the beams fall too far apart on a side to join it up.
bool is_piece_of(const Track& track, const Sighting& piece, Vec2 sensor);

}  // namespace fourway::autonomy
