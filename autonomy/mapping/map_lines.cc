#include "autonomy/mapping/map_lines.h"

namespace fourway::autonomy {
namespace {

using Kind = RoadMark::Kind;

constexpr double kReachM = 5.0;
/// The lines of a double one are this far from the edge of each lane.
constexpr double kDoubleInsetM = 0.15;
/// A place this far past the end of a short line may still be on it, since the map is off.
constexpr double kPastEndM = 1.5;
constexpr double kSpotLengthM = 5.0;
/// A spot's last waypoint is where the bumper belongs, and a line that closes it is a little
/// further.
constexpr double kSpotHeadM = 0.5;
constexpr double kSideBySideCosine = 0.96;
/// From the edge of a way through a junction.
constexpr double kCornerM = 2.5;

void add_edge(const Lane& lane, const LaneMatch& match, Side side, bool has_kerbs,
              std::vector<MapLine>& lines) {
  const LaneEdge& edge = lane.section_at(match.at.along_m).edge(side);
  const Pose centre = lane.centre.pose_at(match.at.along_m);
  const double sign = leftward_sign(side);
  const auto at = [&](double out_m) {
    return centre.to_world(Pose{{0.0, sign * out_m}, {-sign, 0.0}});
  };
  if (has_kerbs && !edge.neighbour) lines.push_back({Kind::kKerb, at(edge.half_width_m)});
  const Marking marking = side == Side::kLeft ? lane.left_marking : lane.right_marking;
  if (marking == Marking::kUnstated) return;
  const bool is_double = marking == Marking::kDoubleYellow;
  lines.push_back({is_double || marking == Marking::kSolidYellow ? Kind::kYellow : Kind::kWhite,
                   at(edge.half_width_m - (is_double ? kDoubleInsetM : 0.0))});
}

/// For a line that reaches `half_length_m` each way from `middle`.
void add_short(MapLine middle, double half_length_m, Vec2 place, std::vector<MapLine>& lines) {
  const Vec2 local = middle.pose.to_local(place);
  middle.pose = middle.pose.advanced(local.x);
  if (std::abs(local.x) < half_length_m && std::abs(local.y) < kReachM) lines.push_back(middle);
}

void add_lane(const RoadMap& map, const LaneMatch& match, Vec2 place, bool has_kerbs,
              std::vector<MapLine>& lines) {
  const Lane& lane = map.lanes[match.lane];
  if (match.at.is_abreast()) {
    for (const Side side : {Side::kLeft, Side::kRight})
      add_edge(lane, match, side, has_kerbs, lines);
  }
  for (const NodeId stop : lane.stops) {
    const Pose line = map.pose_at(map.nodes[stop].on_lane);
    add_short({Kind::kWhite, {line.position, left_of(line.direction)}, true},
              lane.width_m / 2.0 + kPastEndM, place, lines);
  }
}

void add_zone(const RoadMap& map, const Zone& zone, Vec2 place, bool has_kerbs,
              std::vector<MapLine>& lines) {
  if (zone.perimeter.size() < 3 || !bounds_of(zone.perimeter).grown(kReachM).contains(place))
    return;
  const double turn = is_anticlockwise(zone.perimeter) ? 1.0 : -1.0;
  for (std::size_t i = 0; has_kerbs && i < zone.perimeter.size(); ++i) {
    const Vec2 from = zone.perimeter[i];
    const Vec2 to = zone.perimeter[(i + 1) % zone.perimeter.size()];
    add_short({Kind::kKerb, {mix(from, to, 0.5), unit(to - from) * turn}}, distance(from, to) / 2.0,
              place, lines);
  }
  for (const Spot& spot : zone.spots) {
    add_short(
        {Kind::kWhite, map.nodes[spot.end].pose.to_world(Pose{{kSpotHeadM, 0.0}, {0.0, 1.0}})},
        spot.width_m / 2.0 + kPastEndM, place, lines);
    for (const double side : {-1.0, 1.0}) {
      const Pose middle{{-kSpotLengthM / 2.0, side * spot.width_m / 2.0}};
      add_short({Kind::kWhite, map.nodes[spot.end].pose.to_world(middle)},
                kSpotLengthM / 2.0 + kPastEndM, place, lines);
    }
  }
}

}  // namespace

std::vector<MapLine> lines_near(const RoadMap& map, Vec2 place) {
  const std::vector<LaneMatch> near = map.lanes_near(place, LaneIndex::kReachM);
  const bool has_kerbs = std::none_of(near.begin(), near.end(), [&](const LaneMatch& match) {
    const Lane& lane = map.lanes[match.lane];
    return lane.kind == LaneKind::kExit && match.at.distance_m < lane.width_m / 2.0 + kCornerM;
  });
  std::vector<MapLine> lines;
  for (const LaneMatch& match : near) {
    if (map.lanes[match.lane].kind == LaneKind::kRoad)
      add_lane(map, match, place, has_kerbs, lines);
  }
  for (const Zone& zone : map.zones) add_zone(map, zone, place, has_kerbs, lines);
  return lines;
}

std::optional<Pose> middle_of_link(const RoadMap& map, Vec2 one, Vec2 other) {
  std::vector<LaneMatch> near = map.lanes_near(mix(one, other, 0.5), LaneIndex::kReachM);
  std::erase_if(near, [](const LaneMatch& match) { return !match.at.is_abreast(); });
  if (near.empty()) return std::nullopt;
  const Pose first = map.pose_at(near.front().position());
  double right_m = kInfinity;
  double left_m = -kInfinity;
  for (const LaneMatch& match : near) {
    const Lane& lane = map.lanes[match.lane];
    const Pose centre = first.to_local(map.pose_at(match.position()));
    if (lane.kind != LaneKind::kExit || std::abs(centre.direction.x) < kSideBySideCosine)
      return std::nullopt;
    right_m = std::min(right_m, centre.position.y - lane.width_m / 2.0);
    left_m = std::max(left_m, centre.position.y + lane.width_m / 2.0);
  }
  const double spare_m = std::abs(cross(first.direction, other - one)) - (left_m - right_m);
  if (spare_m < 0.0 || spare_m > 2.0 * kCornerM) return std::nullopt;
  return first.to_world(Pose{{0.0, mix(right_m, left_m, 0.5)}});
}

}  // namespace fourway::autonomy
