#pragma once

#include <vector>

#include "autonomy/perception/tracking/track.h"
#include "common/road/road_map.h"

namespace fourway::autonomy {

/// The technical report's object modelling: obstacles on the road are clustered, fitted with
/// rectangles, followed with Kalman filters, and told apart as cones, standing cars and moving
/// cars.
class ObjectTracker {
 public:
  void update(const RoadMap& map, std::span<const RaisedCell> raised, const Visibility& seen,
              Vec2 sensor, Tick now);

  [[nodiscard]] const std::vector<Track>& tracks() const { return tracks_; }

 private:
  struct Points {
    std::vector<Vec2> tall;
    std::vector<Vec2> low;
    /// High and flat. They help to place a known car, but start no track.
    std::vector<Vec2> roofs;
  };

  /// Returns the points that no track takes.
  Points feed_tracks(const Points& points, const Visibility& seen, Vec2 sensor, Tick now);
  void drop_lost(const Visibility& seen, Vec2 sensor, Tick now);
  void start_tracks(const RoadMap& map, std::span<const Vec2> points, ObjectKind kind, Vec2 sensor,
                    Tick now);

  std::vector<Track> tracks_;
  std::uint32_t next_id_ = 0;
  Tick last_update_ = 0;
};

}  // namespace fourway::autonomy
