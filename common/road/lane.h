#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/math/curve.h"
#include "common/math/id_vector.h"
#include "common/math/units.h"
#include "common/road/level.h"
#include "common/road/marking.h"
#include "common/road/turn.h"
#include "common/road/waypoint_id.h"

namespace fourway {

/// For lanes, exits and spots whose width is not stated: the commonest width in DARPA's files.
inline constexpr double kDefaultLaneWidthM = 12.0 * kMetresPerFoot;

enum class LaneId : std::uint32_t {};
enum class NodeId : std::uint32_t {};
enum class ZoneId : std::uint32_t {};
enum class IntersectionId : std::uint32_t {};

struct LanePosition {
  LaneId lane{};
  double along_m = 0.0;
};

struct LaneSpan {
  LaneId lane{};
  double from_m = 0.0;
  double to_m = 0.0;

  [[nodiscard]] double length_m() const { return to_m - from_m; }
  [[nodiscard]] bool holds(double along_m) const { return along_m >= from_m && along_m <= to_m; }
};

/// The next lane of the same segment on one side.
struct Neighbour {
  LanePosition abreast;
  /// Between the two centre lines.
  double spacing_m = 0.0;
  bool is_oncoming = false;
};

/// One side of a lane, at one sample of its centre line.
struct LaneEdge {
  /// Half the stated width, or less where the neighbour is too near for that.
  double half_width_m = 0.0;
  std::optional<Neighbour> neighbour;
};

struct LaneSection {
  LaneEdge left;
  LaneEdge right;

  [[nodiscard]] const LaneEdge& edge(Side side) const { return side == Side::kLeft ? left : right; }
  LaneEdge& edge(Side side) { return side == Side::kLeft ? left : right; }
};

enum class ConflictKind : std::uint8_t { kCross, kMerge, kDiverge };
enum class RightOfWay : std::uint8_t { kOurs, kTheirs, kByArrival };

/// A stretch in which a car on this lane and one on another would be too close.
struct ConflictZone {
  LaneSpan ours;
  LaneSpan theirs;
  ConflictKind kind = ConflictKind::kCross;
  RightOfWay right_of_way = RightOfWay::kOurs;
};

/// A lane of a road, or a transition between two places: an exit, or a change to the next lane.
enum class LaneKind : std::uint8_t { kRoad, kExit, kChange };

struct Lane {
  LaneKind kind = LaneKind::kRoad;
  /// The segment or zone at each end. They differ only for an exit.
  AreaId from_area{};
  AreaId to_area{};
  /// Within the segment; 0 for a transition.
  int number = 0;
  Curve centre;
  /// Its usual width. `sections` have that of each place.
  double width_m = 0.0;
  /// The map's own, if it has any. A mission may set a lower one.
  double speed_limit_mps = kInfinity;
  Marking left_marking = Marking::kUnstated;
  Marking right_marking = Marking::kUnstated;
  /// One for each sample of `centre`.
  std::vector<LaneSection> sections;
  /// Likewise, but empty unless some of it is near a bridge.
  std::vector<Level> levels;
  /// Whether people walk along that side, where it is the edge of the road.
  bool has_left_sidewalk = true;
  bool has_right_sidewalk = true;

  /// A road lane's waypoints in order, or an exit's two ends.
  std::vector<NodeId> nodes;
  /// A road lane's stop lines in order, or the one at which an exit starts.
  std::vector<NodeId> stops;
  /// The transitions that leave and that join a road lane.
  std::vector<LaneId> branches;
  std::vector<LaneId> feeders;

  /// Where a transition leaves and joins road lanes. Absent at a zone's perimeter.
  std::optional<LanePosition> source;
  std::optional<LanePosition> target;
  /// What a driver signals. A mere corner between two segments is straight on.
  Turn turn = Turn::kStraight;
  /// For an exit from a minor road. It need not stop.
  bool gives_way = false;
  /// Closed to general traffic. Only a mission that has no other way goes there.
  bool is_closed = false;

  /// In order along the lane.
  std::vector<ConflictZone> crossings;

  [[nodiscard]] const LaneSection& section_at(double along_m) const {
    return sections[centre.nearest_sample(along_m)];
  }
  [[nodiscard]] Level level_at(double along_m) const {
    return levels.empty() ? Level() : levels[centre.nearest_sample(along_m)];
  }
  [[nodiscard]] Vec2 edge_point(std::size_t sample, Side side) const {
    const double left_m = leftward_sign(side) * sections[sample].edge(side).half_width_m;
    return centre.sample(sample).to_world(Vec2{0.0, left_m});
  }
  /// The quadrilateral between a sample and the next. These tile the lane.
  [[nodiscard]] std::array<Vec2, 4> polygon(std::size_t sample) const {
    return {edge_point(sample, Side::kRight), edge_point(sample + 1, Side::kRight),
            edge_point(sample + 1, Side::kLeft), edge_point(sample, Side::kLeft)};
  }
};

using Lanes = IdVector<LaneId, Lane>;

}  // namespace fourway
