#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/math/id_vector.h"
#include "common/math/vec2.h"
#include "common/road/map_features.h"
#include "common/road/marking.h"
#include "common/road/projection.h"
#include "common/road/turn.h"

namespace fourway {

inline constexpr double kWidestMapM = 100e3;

enum class StripId : std::uint32_t {};
enum class JunctionId : std::uint32_t {};
/// The lanes of one road that go one way.
enum class CarriagewayId : std::uint32_t {};

/// What tells traffic how to enter a junction. A later one overrules an earlier.
enum class Control : std::uint8_t { kNone, kPriority, kGiveWay, kStop, kLight };

/// A place in the middle of a lane.
struct LanePoint {
  Vec2 place;
  double height_m = 0.0;
  double width_m = 0.0;
  /// Along its road, as the file measures it.
  double s_m = 0.0;
};

struct Sign {
  Control control = Control::kNone;
  double s_m = 0.0;
  int line = 0;
  /// Lights with the same number are switched together, and the lower number first.
  std::optional<int> group{};
};

/// A piece of one lane, with one limit, as a file cuts it. It may be of any length.
struct Strip {
  /// What the file calls it, and where.
  std::string road;
  int lane = 0;
  int line = 0;
  CarriagewayId carriageway{};
  /// Where nothing else decides, a higher one goes first.
  int road_class = 0;
  bool is_closed = false;
  std::optional<JunctionId> junction;
  /// In the order that traffic passes them. There are two or more.
  std::vector<LanePoint> points;
  std::optional<double> speed_limit_mps;
  Marking left_marking = Marking::kUnstated;
  Marking right_marking = Marking::kUnstated;
  bool has_left_sidewalk = false;
  bool has_right_sidewalk = false;
  std::vector<Sign> signs;
  std::vector<StripId> next;
};

/// What a reader makes of a map that gives the true shapes of its lanes, in the file's coordinates.
struct Network {
  Side drive_on = Side::kRight;
  IdVector<StripId, Strip> strips;
  MapFeatures features;
  /// Absent if the file does not say where on Earth it is.
  std::optional<Projection> projection;
};

/// "lane -1 of road '12'"
std::string describe_lane(const std::string& road, int lane);

}  // namespace fourway
