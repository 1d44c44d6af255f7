#include "tools/gui/scene/road_painter.h"

#include <algorithm>

#include "common/road/map_features.h"
#include "tools/draw/road_art.h"

namespace fourway::gui {
namespace {

constexpr Colour kAsphalt = rgb(0x3A3F48);
constexpr Colour kLot = rgb(0x343942);
constexpr Colour kKerb = rgb(0x2A3131);
constexpr Colour kFootprint = rgb(0x2F2E2C);
constexpr double kShoulderM = 0.35;
constexpr double kNarrowestRoadPoints = 2.0;
/// Each kind of detail is left out below its zoom.
constexpr double kPaintZoom = 1.2;
constexpr double kPolygonZoom = 2.0;
constexpr double kWaypointZoom = 6.0;

Colour colour_of(sim::PaintStroke::Paint paint) {
  using Paint = sim::PaintStroke::Paint;
  if (paint == Paint::kSidewalk) return rgb(0x454B50);
  if (paint == Paint::kYellow) return rgb(0xD9B43C);
  if (paint == Paint::kArrow) return faded(kText, 0.25);
  if (paint == Paint::kGuide) return faded(kText, 0.12);
  return faded(kText, paint == Paint::kStopLine ? 0.95 : 0.75);
}

/// Clips ears. Of an outline that crosses itself, what is left over stays unfilled.
std::vector<std::array<Vec2, 3>> triangulate(Polygon rest) {
  if (!is_anticlockwise(rest)) std::reverse(rest.begin(), rest.end());
  std::vector<std::array<Vec2, 3>> triangles;
  for (std::size_t i = 0, misses = 0; rest.size() >= 3 && misses < rest.size();) {
    i %= rest.size();
    const std::array ear{rest[(i + rest.size() - 1) % rest.size()], rest[i],
                         rest[(i + 1) % rest.size()]};
    const auto is_inside = [&](Vec2 corner) {
      return std::find(ear.begin(), ear.end(), corner) == ear.end() && contains(ear, corner);
    };
    if (cross(ear[1] - ear[0], ear[2] - ear[1]) < 0.0 ||
        std::any_of(rest.begin(), rest.end(), is_inside)) {
      ++i;
      ++misses;
      continue;
    }
    triangles.push_back(ear);
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i));
    misses = 0;
  }
  return triangles;
}

void paint_polygons(const Lane& lane, Canvas& canvas) {
  const Colour colour = faded(lane.kind == LaneKind::kRoad ? kSky : kPink, 0.3);
  for (std::size_t i = 0; i + 1 < lane.centre.size(); ++i) {
    if (canvas.shows(lane.centre.points()[i], lane.width_m))
      canvas.outline(lane.polygon(i), colour, canvas.metres(0.8));
  }
}

void fill(std::span<const std::array<Vec2, 3>> triangles, Colour colour, Canvas& canvas) {
  for (const auto& [a, b, c] : triangles) canvas.triangle(a, b, c, colour);
}

}  // namespace

RoadPainter::RoadPainter(const RoadMap& map, const sim::Walkways& walkways) : map_(&map) {
  for (const Zone& zone : map.zones) add_patch(zone.perimeter, kLot, patches_);
  if (map.features) {
    for (const Building& building : map.features->buildings)
      add_patch(building.outline, kFootprint, buildings_);
    for (const Polygon& space : map.features->parking_spaces) add_patch(space, kLot, patches_);
  }
  for (const Intersection& intersection : map.intersections)
    add_patch(intersection.outline, kAsphalt, patches_);
  for (const Lane& lane : map.lanes) {
    if (lane.kind != LaneKind::kChange)
      add_pieces(lane.centre.points(), lane.width_m + 2.0 * kShoulderM, kAsphalt, paving_);
  }
  for (const sim::PaintStroke& stroke : sim::road_paint(map))
    add_pieces(stroke.points, stroke.width_m, colour_of(stroke.paint), markings_);
  for (const sim::PaintStroke& stroke : sim::walkway_paint(walkways)) {
    const bool is_sidewalk = stroke.paint == sim::PaintStroke::Paint::kSidewalk;
    add_pieces(stroke.points, stroke.width_m, colour_of(stroke.paint),
               is_sidewalk ? sidewalks_ : markings_);
  }
}

void RoadPainter::add_pieces(std::span<const Vec2> points, double width_m, Colour colour,
                             std::vector<Stroke>& strokes) {
  constexpr std::size_t kPieceSteps = 60;
  for (std::size_t first = 0; first + 1 < points.size(); first += kPieceSteps) {
    // Pieces overlap by a step, which hides the seams.
    const auto piece = points.subspan(first, std::min(kPieceSteps + 2, points.size() - first));
    strokes.push_back(
        {{piece.begin(), piece.end()}, bounds_of(piece).grown(width_m), width_m, colour});
  }
}

void RoadPainter::add_patch(const Polygon& outline, Colour colour, std::vector<Patch>& patches) {
  patches.push_back(
      {outline, triangulate(outline), bounds_of(outline).grown(4.0 * kShoulderM), colour});
}

void RoadPainter::paint(Canvas& canvas) const {
  const double narrowest_m = canvas.metres(kNarrowestRoadPoints);
  for (const Patch& building : buildings_) {
    if (canvas.shows(building.bounds)) fill(building.triangles, building.colour, canvas);
  }
  for (const Stroke& walk : sidewalks_) {
    if (canvas.shows(walk.bounds)) canvas.line(walk.points, walk.colour, walk.width_m);
  }
  for (const Stroke& road : paving_) {
    if (canvas.shows(road.bounds)) canvas.line(road.points, kKerb, road.width_m + 2.0 * kShoulderM);
  }
  for (const Patch& patch : patches_) {
    if (canvas.shows(patch.bounds)) canvas.outline(patch.outline, kKerb, 4.0 * kShoulderM);
  }
  for (const Stroke& road : paving_) {
    if (canvas.shows(road.bounds))
      canvas.line(road.points, road.colour, std::max(road.width_m, narrowest_m));
  }
  for (const Patch& patch : patches_) {
    if (!canvas.shows(patch.bounds)) continue;
    fill(patch.triangles, patch.colour, canvas);
    canvas.outline(patch.outline, patch.colour, 2.0 * kShoulderM);
  }
  if (canvas.camera().zoom < kPaintZoom) return;
  for (const Stroke& marking : markings_) {
    if (canvas.shows(marking.bounds)) canvas.line(marking.points, marking.colour, marking.width_m);
  }
}

void RoadPainter::paint_lane_model(Canvas& canvas) const {
  if (canvas.camera().zoom < kPolygonZoom) return;
  for (const Lane& lane : map_->lanes) {
    if (lane.kind != LaneKind::kChange) paint_polygons(lane, canvas);
  }
  // Labels give way to those that are already there.
  std::vector<Vec2> labelled;
  const auto label_at = [&](Vec2 place, const std::string& text, Colour ink) {
    const Vec2 room{canvas.metres(54.0), canvas.metres(20.0)};
    const auto is_near = [&](Vec2 other) {
      return std::abs(other.x - place.x) < room.x && std::abs(other.y - place.y) < room.y;
    };
    if (!canvas.shows(place, 0.0) || std::any_of(labelled.begin(), labelled.end(), is_near)) return;
    labelled.push_back(place);
    canvas.tag(place, text, ink, faded(kInk, 0.7));
  };
  // The next checkpoint has a ring round it and its own tag above.
  constexpr double kBelowCheckpointM = -1.3;
  for (const Node& node : map_->nodes) {
    if (!canvas.shows(node.pose.position, 1.0)) continue;
    canvas.disc(node.pose.position, canvas.metres(2.5), kText);
    if (canvas.camera().zoom >= kWaypointZoom)
      label_at(
          node.pose.position + Vec2{0.0, node.checkpoint ? kBelowCheckpointM - canvas.metres(11.0)
                                                         : canvas.metres(14.0)},
          to_string(node.id), kText);
  }
  constexpr double kNameEveryM = 60.0;
  for (std::size_t index = 0; index < map_->lanes.size(); ++index) {
    const Lane& lane = map_->lanes[static_cast<LaneId>(index)];
    const int names = lane.kind == LaneKind::kRoad
                          ? static_cast<int>(lane.centre.length_m() / kNameEveryM) + 1
                          : 0;
    for (int i = 0; i < names; ++i) {
      const Vec2 place = lane.centre.point_at(lane.centre.length_m() * (i + 0.3) / names);
      if (canvas.shows(place, 0.0))
        label_at(place, map_->lane_name(static_cast<LaneId>(index)), kSky);
    }
  }
}

}  // namespace fourway::gui
