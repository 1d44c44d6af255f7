#pragma once

#include <vector>
#include "autonomy/perception/lidar/fusion_grid.h"
#include "autonomy/perception/lidar/sight_log.h"
#include "autonomy/perception/tracking/chain_finder.h"
#include "common/road/road_map.h"

namespace fourway::autonomy {

/// Finds and follows objects of any size, anywhere in range.
///
/// In: one sweep's raised cells, in the map frame. Out: tracks.
/// The cells are clustered. Each goes to the nearest track that expects it, and a cluster that no
/// track expects starts one. The map only suggests which way a new object points, and whether it
/// may be scenery.
/// It assumes that no vehicle is longer than 19 m, and that nothing lower than a child moves but
/// along a lane, and faster than anyone on foot.
class ObjectTracker {
 public:
  void update(const RoadMap& map, std::span<const RaisedCell> raised, const FusionGrid& grid,
              const SightLog& sight, Vec2 sensor, Tick now);
  [[nodiscard]] const std::vector<Track>& tracks() const { return tracks_; }

 private:
  void drop_lost(const Visibility& seen, Vec2 sensor, Tick now);
  void start_tracks(const RoadMap& map, std::vector<Sighting> unclaimed, const Visibility& seen,
                    Vec2 sensor, Tick now);
  void start_mover(const ChainFinder::Mover& mover, Vec2 sensor, Tick now);

  std::vector<Track> tracks_;
  ChainFinder chains_;
  std::uint32_t next_id_ = 0;
  Tick last_update_ = 0;
};

}  // namespace fourway::autonomy
