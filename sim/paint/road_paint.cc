#include "sim/paint/road_paint.h"

#include "common/road/map_features.h"

namespace fourway::sim {
namespace {

using Paint = PaintStroke::Paint;

constexpr double kPaintM = 0.15;
constexpr double kStopLineM = 0.5;
constexpr double kArrowM = 0.2;
constexpr double kArrowEveryM = 45.0;
constexpr std::size_t kDashSamples = 3;
constexpr double kSpotBehindM = 5.0;
constexpr double kSpotBeyondM = 0.6;

/// Two lanes that both painted their dashes would fill in each other's gaps.
bool is_painted_by_neighbour(const RoadMap& map, const Lane& lane, Side side, std::size_t sample) {
  const std::optional<Neighbour>& beside = lane.sections[sample].edge(side).neighbour;
  if (!beside) return false;
  const Lane& other = map.lanes[beside->abreast.lane];
  if (std::pair{other.number, other.from_area} >= std::pair{lane.number, lane.from_area})
    return false;
  const bool meets_its_left = (side == Side::kLeft) == beside->is_oncoming;
  return (meets_its_left ? other.left_marking : other.right_marking) != Marking::kUnstated;
}

void add_marking(const RoadMap& map, const Lane& lane, Side side,
                 std::vector<PaintStroke>& strokes) {
  const Marking marking = side == Side::kLeft ? lane.left_marking : lane.right_marking;
  if (marking == Marking::kUnstated) return;
  const bool is_yellow = marking == Marking::kDoubleYellow || marking == Marking::kSolidYellow;
  // Each lane paints its own half of a double line.
  const double inset_m = marking == Marking::kDoubleYellow ? -leftward_sign(side) * kPaintM : 0.0;
  const auto is_painted = [&](std::size_t i) {
    if (i == lane.centre.size() || map.intersection_at(lane.centre.points()[i])) return false;
    if (marking != Marking::kBrokenWhite) return true;

    return !is_painted_by_neighbour(map, lane, side, i) && i % (3 * kDashSamples) <= kDashSamples;
  };
  std::vector<Vec2> run;
  for (std::size_t i = 0; i <= lane.centre.size(); ++i) {
    if (is_painted(i)) {
      run.push_back(lane.edge_point(i, side) + left_of(lane.centre.sample(i).direction) * inset_m);
      continue;
    }
    if (run.size() > 1)
      strokes.push_back({is_yellow ? Paint::kYellow : Paint::kWhite, run, kPaintM});
    run.clear();
  }
}

std::vector<Vec2> placed(const Pose& pose, std::vector<Vec2> points) {
  for (Vec2& point : points) point = pose.to_world(point);
  return points;
}

void add_road_lane(const RoadMap& map, const Lane& lane, std::vector<PaintStroke>& strokes) {
  add_marking(map, lane, Side::kLeft, strokes);
  add_marking(map, lane, Side::kRight, strokes);
  const int arrows = static_cast<int>(lane.centre.length_m() / kArrowEveryM) + 1;
  for (int i = 0; i < arrows; ++i) {
    const Pose at = lane.centre.pose_at(lane.centre.length_m() * (i + 0.5) / arrows);
    if (!map.intersection_at(at.position))
      strokes.push_back(
          {Paint::kArrow, placed(at, {{-0.7, 0.6}, {0.3, 0.0}, {-0.7, -0.6}}), kArrowM});
  }
  const double side_m = lane.width_m / 2.0;
  for (const NodeId stop : lane.stops) {
    strokes.push_back(
        {Paint::kStopLine,
         placed(map.pose_at(map.nodes[stop].on_lane), {{0.0, side_m}, {0.0, -side_m}}),
         kStopLineM});
  }
}

}  // namespace

std::vector<PaintStroke> road_paint(const RoadMap& map) {
  std::vector<PaintStroke> strokes;
  for (const Lane& lane : map.lanes) {
    if (lane.kind == LaneKind::kExit)
      strokes.push_back({Paint::kGuide, lane.centre.points(), kPaintM / 2.0});
    if (lane.kind == LaneKind::kRoad) add_road_lane(map, lane, strokes);
  }
  if (map.features) {
    for (Polygon outline : map.features->parking_spaces) {
      outline.push_back(outline.front());
      strokes.push_back({Paint::kWhite, std::move(outline), kPaintM});
    }
  }
  for (const Zone& zone : map.zones) {
    for (const Spot& spot : zone.spots) {
      const double side_m = spot.width_m / 2.0;
      strokes.push_back({Paint::kWhite,
                         placed(map.nodes[spot.end].pose, {{-kSpotBehindM, side_m},
                                                           {kSpotBeyondM, side_m},
                                                           {kSpotBeyondM, -side_m},
                                                           {-kSpotBehindM, -side_m}}),
                         kPaintM});
    }
  }
  return strokes;
}

std::vector<PaintStroke> walkway_paint(const Walkways& walkways) {
  constexpr double kStripeM = 0.5;
  std::vector<PaintStroke> strokes;
  for (std::size_t from = 0; from < walkways.nodes.size(); ++from) {
    const FootNode& node = walkways.nodes[static_cast<FootNodeId>(from)];
    for (const FootNode::Link& link : node.links) {
      if (link.crosswalk || index_of(link.to) < from) continue;
      if (strokes.empty() || strokes.back().points.back() != node.position)
        strokes.push_back({Paint::kSidewalk, {node.position}, Walkways::kSidewalkWidthM});
      strokes.back().points.push_back(walkways.nodes[link.to].position);
    }
  }
  for (const Crosswalk& crosswalk : walkways.crosswalks) {
    const Box& area = crosswalk.area;
    const int stripes = static_cast<int>(area.half_length_m / kStripeM);
    for (int i = 0; i < stripes; ++i) {
      const double x = (2 * i + 1 - stripes) * kStripeM;
      strokes.push_back({Paint::kWhite,
                         placed(area.centre, {{x, -area.half_width_m}, {x, area.half_width_m}}),
                         kStripeM});
    }
  }
  return strokes;
}

}  // namespace fourway::sim
