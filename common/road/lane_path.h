#pragma once

#include <optional>
#include <vector>

#include "common/math/hash.h"
#include "common/road/road_map.h"

namespace fourway {

/// A crossing, placed along a path.
struct PathConflict {
  ConflictZone crossing;
  double from_m = 0.0;
  double to_m = 0.0;
};

/// A place on a path where a car may have to wait: a stop line, or the edge of traffic that has the
/// right of way. Once past it, there is no room to wait again before `clear_m`.
struct HoldLine {
  /// Where the front bumper waits.
  double hold_m = 0.0;
  double clear_m = 0.0;
  std::optional<NodeId> stop;
  std::vector<PathConflict> crossings;
  /// The stop line's light, and whether the path then turns across oncoming traffic.
  std::optional<LightId> light{};
  bool is_far_turn = false;

  /// The station after which to look for the next hold line.
  [[nodiscard]] double last_start_m() const {
    return crossings.empty() ? hold_m : std::max(hold_m, crossings.back().from_m);
  }
};

/// Stretches of lane joined end to end, measured by one running distance: the station. Stations
/// keep their meaning while the path is extended at the front and trimmed behind.
class LanePath {
 public:
  struct Piece {
    LaneSpan span;
    double start_m = 0.0;
    /// Its lane's, which every driver asks for in every tick.
    Turn turn = Turn::kStraight;

    [[nodiscard]] double end_m() const { return start_m + span.length_m(); }
    [[nodiscard]] double station_m(double along_m) const { return start_m + along_m - span.from_m; }
    [[nodiscard]] double along_m(double station_m) const {
      return span.from_m + station_m - start_m;
    }
    /// The part that lies between two stations.
    [[nodiscard]] LaneSpan between(double from_m, double to_m) const {
      return {span.lane, std::max(span.from_m, along_m(from_m)),
              std::min(span.to_m, along_m(to_m))};
    }
  };

  explicit LanePath(const RoadMap& map) : map_(&map) {}

  /// For a copy of its map, in which the lanes may have been moved.
  void adopt(const RoadMap& map) { map_ = &map; }
  void append(const LaneSpan& span);
  void drop_before(double station_m);
  void drop_after(double station_m);

  [[nodiscard]] const RoadMap& map() const { return *map_; }
  [[nodiscard]] bool empty() const { return pieces_.empty(); }
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] double end_m() const { return empty() ? 0.0 : pieces_.back().end_m(); }

  /// Beyond its ends the path follows its first and last lanes, and then goes straight.
  [[nodiscard]] LanePosition position_at(double station_m) const;
  [[nodiscard]] const Lane& lane_at(double station_m) const {
    return map_->lanes[position_at(station_m).lane];
  }
  [[nodiscard]] const LaneSection& section_at(double station_m) const;
  [[nodiscard]] Vec2 point_at(double station_m) const;
  [[nodiscard]] Pose pose_at(double station_m) const {
    return map_->pose_at(position_at(station_m));
  }

  /// The station and offset of a point that is near the path at about `guess_m`.
  [[nodiscard]] CurvePosition project(Vec2 point, double guess_m) const;
  /// The station at which the path passes a place on a lane, at or after `from_m`.
  [[nodiscard]] std::optional<double> station_of(LanePosition position, double from_m) const;

  /// The first whose `hold_m` is after `after_m`.
  [[nodiscard]] std::optional<HoldLine> next_hold_line(double after_m) const;
  /// The turn to signal for between two stations.
  [[nodiscard]] Turn turn_within(double from_m, double to_m) const;

  void hash_into(Hasher& hasher) const;

 private:
  const RoadMap* map_;
  std::vector<Piece> pieces_;
};

/// The station of the first stop line or crossing after `from_m`, whoever has the right of way.
double next_junction_m(const LanePath& path, double from_m);

/// A stretch from which traffic can reach some place without passing a stop sign.
struct Upstream {
  LaneSpan span;
  /// From the end of the span to that place.
  double then_m = 0.0;
  bool starts_at_stop = false;

  [[nodiscard]] double distance_from_m(double along_m) const {
    return span.to_m - along_m + then_m;
  }
};

std::vector<Upstream> upstream_of(const RoadMap& map, LanePosition place, double reach_m);

}  // namespace fourway
