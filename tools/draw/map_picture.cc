#include "tools/draw/map_picture.h"

#include <fmt/core.h>

#include <functional>
#include <set>

#include "common/road/map_features.h"
#include "tools/draw/road_art.h"
#include "tools/draw/svg.h"

namespace fourway::tools {
namespace {

constexpr double kWidestPixels = 1600.0;
constexpr double kNarrowestPixels = 720.0;
constexpr double kMostPixelsPerM = 10.0;
constexpr double kMarginM = 12.0;
constexpr double kHeaderPixels = 64.0;
constexpr double kFooterPixels = 44.0;

// The accents are from Okabe and Ito's palette for colour-blind readers.
constexpr std::string_view kMapGround = "#f3f1ea";
constexpr std::string_view kAsphalt = "#565b63";
constexpr std::string_view kSidewalk = "#d9d5c9";
constexpr std::string_view kPurple = "#cc79a7";
constexpr std::string_view kLot = "#70757d";
constexpr std::string_view kInk = "#22262b";
constexpr std::string_view kWhite = "#ffffff";
constexpr std::string_view kYellow = "#f0e442";
constexpr std::string_view kSky = "#56b4e9";
constexpr std::string_view kBlue = "#0072b2";
constexpr std::string_view kOrange = "#e69f00";
constexpr std::string_view kVermilion = "#d55e00";
constexpr std::string_view kGreen = "#00c48f";
constexpr std::string_view kConcrete = "#aaa69a";
constexpr std::string_view kRoof = "#ddd3c4";

Bounds choose_view(const MapPicture& picture) {
  if (picture.view) return *picture.view;
  if (picture.mission == nullptr) return picture.map->bounds;
  Bounds view = course_bounds(*picture.map, *picture.mission, picture.bodies);
  for (const Vec2 point : picture.driven) view.add(point);
  for (const MapMark& mark : picture.marks) view.add(mark.position);
  return view;
}

std::vector<Vec2> edge_of(const Lane& lane, Side side) {
  std::vector<Vec2> points;
  points.reserve(lane.centre.size());
  for (std::size_t i = 0; i < lane.centre.size(); ++i) points.push_back(lane.edge_point(i, side));
  return points;
}

void draw_features(const MapFeatures& features, Svg& svg) {
  for (const Building& building : features.buildings)
    svg.polygon(building.outline, kRoof,
                fmt::format(R"(stroke="{}" stroke-width="0.5")", kConcrete));
  for (const Polygon& space : features.parking_spaces) svg.polygon(space, kLot);
}

void draw_paving(const RoadMap& map, Svg& svg) {
  if (map.features) draw_features(*map.features, svg);
  for (const Zone& zone : map.zones) svg.polygon(zone.perimeter, kLot);
  for (const Intersection& intersection : map.intersections)
    svg.polygon(intersection.outline, kAsphalt);
  for (const Lane& lane : map.lanes) {
    if (lane.kind == LaneKind::kChange) continue;
    Polygon outline = edge_of(lane, Side::kLeft);
    const std::vector<Vec2> right = edge_of(lane, Side::kRight);
    outline.insert(outline.end(), right.rbegin(), right.rend());
    // The outline keeps a lane visible however far out the picture is, and closes the seams.
    svg.polygon(outline, kAsphalt, fmt::format(R"(stroke="{}" stroke-width="0.6")", kAsphalt));
  }
}

void draw_walkways(const sim::Walkways& walkways, Svg& svg) {
  for (const sim::PaintStroke& stroke : sim::walkway_paint(walkways))
    svg.line(stroke.points, stroke.paint == sim::PaintStroke::Paint::kSidewalk ? kSidewalk : kWhite,
             stroke.width_m);
}

void draw_paint(const RoadMap& map, Svg& svg) {
  using Paint = sim::PaintStroke::Paint;
  for (const sim::PaintStroke& stroke : sim::road_paint(map)) {
    const bool is_faint = stroke.paint == Paint::kGuide || stroke.paint == Paint::kArrow;
    svg.line(stroke.points, stroke.paint == Paint::kYellow ? kYellow : kWhite,
             std::max(stroke.width_m, stroke.paint == Paint::kStopLine ? svg.pixel() : 0.0),
             is_faint ? R"(opacity="0.5")" : "");
  }
}

/// Stop lines first, then other places where the way divides or ends, and then the rest.
std::vector<const Node*> waypoints_in(const RoadMap& map, const Bounds& view) {
  std::vector<const Node*> nodes;
  for (const Node& node : map.nodes) {
    const bool is_only_a_line = node.light && node.edges.empty();
    if (!is_only_a_line && view.contains(node.pose.position)) nodes.push_back(&node);
  }
  const auto rank = [](const Node* node) {
    return std::pair{!node->is_stop, node->edges.size() == 1};
  };
  std::stable_sort(nodes.begin(), nodes.end(),
                   [&](const Node* a, const Node* b) { return rank(a) < rank(b); });
  return nodes;
}

/// Names as many as fit at a size that can be read, each beside its lane. The others are small, to
/// be read when zoomed in on. Those of a whole run are all small, since they would hide the run.
void draw_waypoints(const MapPicture& picture, Svg& svg) {
  constexpr double kNamePixels = 11.0;
  constexpr double kLetterFraction = 0.56;
  constexpr double kBesideM = 2.4;
  constexpr double kBadgePixels = 24.0;
  const bool is_of_whole_run = !picture.view && !(picture.driven.empty() && picture.marks.empty());
  const double height_m = kNamePixels * svg.pixel();
  std::vector<Box> taken;
  for (const Node* node : waypoints_in(*picture.map, svg.view())) {
    svg.circle(node->pose.position, 0.18, kWhite);
    if (node->kind == NodeKind::kSpotEntry) continue;
    const std::string name = to_string(node->id);
    const Vec2 outward = left_of(node->pose.direction) * leftward_sign(picture.map->drive_on);
    Box plate{
        {}, kLetterFraction * height_m * static_cast<double>(name.size()) / 2.0, height_m / 2.0};
    const double badge_m = node->checkpoint ? kBadgePixels * svg.pixel() : 0.0;
    plate.centre.position =
        node->pose.position + outward * (kBesideM + badge_m + plate.reach_along_m(outward));
    const auto crowds = [&](const Box& other) { return axis_gap_m(plate, other) < height_m / 2.0; };
    if (is_of_whole_run || std::any_of(taken.begin(), taken.end(), crowds)) {
      svg.text(node->pose.position + Vec2{0.0, -0.75}, name, 0.8, kWhite, "middle",
               R"(opacity="0.85")");
      continue;
    }
    taken.push_back(plate);
    svg.circle(node->pose.position, 1.5 * svg.pixel(), kWhite);
    svg.text(plate.centre.position, name, height_m, kInk, "middle",
             fmt::format(R"(stroke="{}" stroke-width="3" paint-order="stroke")", kMapGround));
  }
}

void draw_checkpoints(const MapPicture& picture, Svg& svg) {
  const RoadMap& map = *picture.map;
  std::set<NodeId> shown;
  if (picture.mission != nullptr)
    shown.insert(picture.mission->checkpoints.begin(), picture.mission->checkpoints.end());
  for (const auto& [number, node] : map.checkpoints) {
    if (picture.mission == nullptr && !picture.view) shown.insert(node);
  }
  const double radius_m = (picture.mission != nullptr ? 10.0 : 7.0) * svg.pixel();
  for (const NodeId id : shown) {
    const Node& node = map.nodes[id];
    if (node.kind == NodeKind::kSpot && picture.mission == nullptr) continue;
    const Vec2 badge = node.pose.to_world(Vec2{0.0, -(2.2 + 1.3 * radius_m)});
    svg.line(std::array{node.pose.position, badge}, kOrange, svg.pixel());
    svg.circle(node.pose.position, std::max(0.4, 1.5 * svg.pixel()), kOrange);
    svg.circle(badge, radius_m, kOrange);
    if (node.checkpoint)
      svg.text(badge, std::to_string(static_cast<int>(*node.checkpoint)), radius_m, kInk, "middle",
               R"(font-weight="bold")");
  }
}

std::string_view colour_of(sim::BodyKind kind) {
  if (kind == sim::BodyKind::kRobot) return kGreen;
  if (kind == sim::BodyKind::kHuman) return kWhite;
  if (kind == sim::BodyKind::kParkedCar) return kBlue;
  return kind == sim::BodyKind::kBarrier || kind == sim::BodyKind::kWall ? kConcrete : kVermilion;
}

void draw_run(const MapPicture& picture, Svg& svg) {
  if (picture.driven.empty()) {
    svg.line(route_points(*picture.map, picture.route), kSky, std::max(0.7, 1.6 * svg.pixel()),
             R"(opacity="0.9")");
  } else {
    svg.line(picture.driven, kGreen, std::max(0.25, 1.2 * svg.pixel()));
  }
  for (const std::vector<Vec2>& trail : picture.trails)
    svg.line(trail, kOrange, 1.5 * svg.pixel(), R"(stroke-dasharray="5 3")");
  for (const Vec2 dot : picture.dots) svg.circle(dot, 4.0 * svg.pixel(), kSky, R"(opacity="0.6")");
  for (const sim::Body& body : picture.bodies) {
    const std::string_view colour = body.is_vulnerable() ? kPurple : colour_of(body.kind);
    if (body.kind == sim::BodyKind::kPedestrian)
      svg.circle(body.centre(), std::max(body.footprint.radius_m(), 2.5 * svg.pixel()), colour);
    svg.polygon(body.footprint.corners(), colour,
                fmt::format(R"(stroke="{}" stroke-width="0.8")", body.is_driven() ? kInk : colour));
  }
}

/// The heaviest marks take in their neighbours.
std::vector<MapMark> merge_marks(std::vector<MapMark> marks, double within_m) {
  std::stable_sort(marks.begin(), marks.end(),
                   [](const MapMark& a, const MapMark& b) { return a.total() > b.total(); });
  std::vector<MapMark> merged;
  for (const MapMark& mark : marks) {
    const auto near = std::find_if(merged.begin(), merged.end(), [&](const MapMark& other) {
      return distance(other.position, mark.position) < within_m;
    });
    (near == merged.end() ? merged.emplace_back() : *near).absorb(mark);
  }
  return merged;
}

void draw_marks(const MapPicture& picture, Svg& svg) {
  constexpr double kApartPixels = 70.0;
  constexpr double kLargestPixels = 30.0;
  constexpr double kLinePixels = 19.0;
  for (const MapMark& mark : merge_marks(picture.marks, kApartPixels * svg.pixel())) {
    const double radius_m =
        std::min(7.0 + 3.0 * std::sqrt(static_cast<double>(mark.total())), kLargestPixels) *
        svg.pixel();
    svg.circle(mark.position, radius_m, kVermilion,
               fmt::format(R"(fill-opacity="0.35" stroke="{}" stroke-width="2.5")", kVermilion));
    Vec2 at = mark.position +
              Vec2{radius_m + 5.0 * svg.pixel(),
                   static_cast<double>(mark.counts.size() - 1) * kLinePixels * svg.pixel() / 2.0};
    for (const auto& [rule, count] : mark.counts) {
      svg.text(at, count == 1 ? rule : fmt::format("{} × {}", count, rule), 16.0 * svg.pixel(),
               kVermilion, "start",
               R"(font-weight="bold" stroke="#fff" stroke-width="4" paint-order="stroke")");
      at.y -= kLinePixels * svg.pixel();
    }
  }
}

void draw_frame(const MapPicture& picture, Svg& svg) {
  const Bounds& view = svg.view();
  const double pixel = svg.pixel();
  const auto band = [&](double low_y, double high_y) {
    svg.polygon(std::array{Vec2{view.low.x, low_y}, Vec2{view.high.x, low_y},
                           Vec2{view.high.x, high_y}, Vec2{view.low.x, high_y}},
                kWhite);
  };
  band(view.high.y - kHeaderPixels * pixel, view.high.y);
  band(view.low.y, view.low.y + kFooterPixels * pixel);
  const double left_x = view.low.x + 18.0 * pixel;
  svg.text({left_x, view.high.y - 22.0 * pixel}, picture.title, 20.0 * pixel, kInk, "start",
           R"(font-weight="bold")");
  svg.text({left_x, view.high.y - 46.0 * pixel}, picture.subtitle, 14.0 * pixel, kInk);

  if (!picture.map->credit.empty())
    svg.text({view.high.x - 8.0 * pixel, view.low.y + (kFooterPixels + 10.0) * pixel},
             picture.map->credit, 12.0 * pixel, kInk, "end",
             R"(stroke="#fff" stroke-width="3" paint-order="stroke")");

  const double bar_m = round_up_nicely(70.0 * pixel);
  const double bar_y = view.low.y + kFooterPixels * pixel / 2.0;
  svg.line(std::array{Vec2{left_x, bar_y}, Vec2{left_x + bar_m, bar_y}}, kInk, 3.0 * pixel);
  svg.text({left_x + bar_m + 8.0 * pixel, bar_y}, fmt::format("{:.0f} m; north is up", bar_m),
           13.0 * pixel, kInk);
  double key_x = view.high.x - 120.0 * pixel;
  const auto key = [&](std::string_view colour, std::string_view label) {
    svg.circle({key_x, bar_y}, 6.0 * pixel, colour);
    svg.text({key_x + 11.0 * pixel, bar_y}, label, 13.0 * pixel, kInk);
    key_x -= 125.0 * pixel;
  };
  if (!picture.view) key(kOrange, "checkpoint");
  if (!picture.trails.empty()) key(kOrange, "others' ways");
  if (!picture.dots.empty()) key(kSky, "situation");
  if (std::any_of(picture.bodies.begin(), picture.bodies.end(),
                  std::mem_fn(&sim::Body::is_vulnerable)))
    key(kPurple, "person, cyclist");
  if (!picture.marks.empty()) key(kVermilion, "violation");
  if (!picture.driven.empty()) key(kGreen, "our car");
  if (picture.driven.empty() && !picture.route.empty()) key(kSky, "route");
}

}  // namespace

std::uint64_t MapMark::total() const {
  std::uint64_t sum = 0;
  for (const auto& [rule, count] : counts) sum += count;
  return sum;
}

void MapMark::absorb(const MapMark& other) {
  position = mix(position, other.position,
                 static_cast<double>(other.total()) / static_cast<double>(total() + other.total()));
  for (const auto& [rule, count] : other.counts) counts[rule] += count;
}

std::string to_svg(const MapPicture& picture) {
  Bounds view = choose_view(picture);
  view = view.grown(kMarginM + 0.02 * norm(view.size()));
  const double scale =
      std::min(kMostPixelsPerM, kWidestPixels / std::max(view.size().x, view.size().y));
  const double lacking_m = std::max(kNarrowestPixels / scale - view.size().x, 0.0);
  view.low += Vec2{-lacking_m / 2.0, -kFooterPixels / scale};
  view.high += Vec2{lacking_m / 2.0, kHeaderPixels / scale};
  Svg svg(view, scale, kMapGround);
  draw_paving(*picture.map, svg);
  draw_paint(*picture.map, svg);
  if (picture.walkways != nullptr) draw_walkways(*picture.walkways, svg);
  draw_run(picture, svg);
  draw_waypoints(picture, svg);
  draw_checkpoints(picture, svg);
  draw_marks(picture, svg);
  draw_frame(picture, svg);
  return svg.finish();
}

}  // namespace fourway::tools
