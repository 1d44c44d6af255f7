#include "tools/draw/map_picture.h"

#include <fmt/core.h>

#include <set>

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
constexpr std::string_view kGround = "#f3f1ea";
constexpr std::string_view kAsphalt = "#565b63";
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

constexpr double kPaintM = 0.15;
constexpr double kArrowEveryM = 45.0;

std::vector<Vec2> route_points(const RoadMap& map, const Route& route) {
  std::vector<Vec2> points;
  for (const Leg& leg : route) {
    if (leg.kind == LegKind::kZone && leg.reaches) {
      points.push_back(map.nodes[*leg.reaches].pose.position);
      continue;
    }
    const int steps = static_cast<int>(leg.span.length_m()) + 1;
    for (int step = 0; step <= steps; ++step) {
      points.push_back(map.lanes[leg.span.lane].centre.point_at(
          mix(leg.span.from_m, leg.span.to_m, static_cast<double>(step) / steps)));
    }
  }
  return points;
}

Bounds choose_view(const MapPicture& picture) {
  const RoadMap& map = *picture.map;
  if (picture.mission == nullptr) return map.bounds;
  Bounds view = bounds_of(picture.driven);
  const NodeId first = picture.mission->checkpoints.front();
  view.add(map.nodes[first].pose.position);
  for (const NodeId node : reachable_from(map, first)) view.add(map.nodes[node].pose.position);
  for (const sim::Body& body : picture.bodies) view.add(body.centre());
  for (const Zone& zone : map.zones) {
    if (!view.contains(bounds_of(zone.perimeter).centre())) continue;
    for (const Vec2 corner : zone.perimeter) view.add(corner);
  }
  return view;
}

std::vector<Vec2> edge_of(const Lane& lane, Side side) {
  std::vector<Vec2> points;
  points.reserve(lane.centre.size());
  for (std::size_t i = 0; i < lane.centre.size(); ++i) points.push_back(lane.edge_point(i, side));
  return points;
}

void draw_paving(const RoadMap& map, Svg& svg) {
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

void draw_marking(const RoadMap& map, const Lane& lane, Side side, Svg& svg) {
  const Marking marking = side == Side::kLeft ? lane.left_marking : lane.right_marking;
  if (marking == Marking::kUnstated) return;
  const bool is_yellow = marking == Marking::kDoubleYellow || marking == Marking::kSolidYellow;
  std::vector<Vec2> run;
  for (std::size_t i = 0; i <= lane.centre.size(); ++i) {
    if (i < lane.centre.size() && !map.intersection_at(lane.centre.points()[i])) {
      // Each lane paints its own half of a double line.
      const double inset_m =
          marking == Marking::kDoubleYellow ? -leftward_sign(side) * kPaintM : 0.0;
      run.push_back(lane.edge_point(i, side) + left_of(lane.centre.sample(i).direction) * inset_m);
      continue;
    }
    if (run.size() > 1 && marking == Marking::kBrokenWhite) {
      svg.dashed_line(run, kWhite, kPaintM, 3.0);
    } else if (run.size() > 1) {
      svg.line(run, is_yellow ? kYellow : kWhite, kPaintM);
    }
    run.clear();
  }
}

void draw_paint(const RoadMap& map, Svg& svg) {
  for (const Lane& lane : map.lanes) {
    if (lane.kind == LaneKind::kExit)
      svg.line(lane.centre.points(), kWhite, kPaintM / 2.0, R"(opacity="0.35")");
    if (lane.kind != LaneKind::kRoad) continue;
    draw_marking(map, lane, Side::kLeft, svg);
    draw_marking(map, lane, Side::kRight, svg);
    const int arrows = static_cast<int>(lane.centre.length_m() / kArrowEveryM) + 1;
    for (int i = 0; i < arrows; ++i) {
      const Pose at = lane.centre.pose_at(lane.centre.length_m() * (i + 0.5) / arrows);
      svg.line(std::array{at.to_world(Vec2{-0.9, 0.8}), at.to_world(Vec2{0.3, 0.0}),
                          at.to_world(Vec2{-0.9, -0.8})},
               kWhite, 0.2, R"(opacity="0.7")");
    }
    for (const NodeId stop : lane.stops) {
      const Pose at = map.pose_at(map.nodes[stop].on_lane);
      svg.line(std::array{at.to_world(Vec2{0.0, lane.width_m / 2.0}),
                          at.to_world(Vec2{0.0, -lane.width_m / 2.0})},
               kWhite, std::max(0.5, svg.pixel()));
    }
  }
  for (const Zone& zone : map.zones) {
    for (const Spot& spot : zone.spots) {
      const Pose& end = map.nodes[spot.end].pose;
      const double side_m = spot.width_m / 2.0;
      svg.line(std::array{end.to_world(Vec2{-5.0, side_m}), end.to_world(Vec2{0.6, side_m}),
                          end.to_world(Vec2{0.6, -side_m}), end.to_world(Vec2{-5.0, -side_m})},
               kWhite, kPaintM);
    }
  }
}

/// Small enough to stay out of the way, and there to be read when zoomed in on.
void draw_waypoints(const RoadMap& map, Svg& svg) {
  for (const Node& node : map.nodes) {
    if (!svg.view().contains(node.pose.position)) continue;
    svg.circle(node.pose.position, 0.18, kWhite);
    if (node.kind == NodeKind::kSpotEntry) continue;
    svg.text(node.pose.position + Vec2{0.0, -0.75}, to_string(node.id), 0.8, kWhite, "middle",
             R"(opacity="0.85")");
  }
}

void draw_checkpoints(const MapPicture& picture, Svg& svg) {
  const RoadMap& map = *picture.map;
  std::set<NodeId> shown;
  if (picture.mission != nullptr)
    shown.insert(picture.mission->checkpoints.begin(), picture.mission->checkpoints.end());
  for (const auto& [number, node] : map.checkpoints) {
    if (picture.mission == nullptr) shown.insert(node);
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
  return kind == sim::BodyKind::kCone || kind == sim::BodyKind::kGateArm ? kVermilion : kConcrete;
}

void draw_run(const MapPicture& picture, Svg& svg) {
  if (picture.driven.empty()) {
    svg.line(route_points(*picture.map, picture.route), kSky, std::max(0.7, 1.6 * svg.pixel()),
             R"(opacity="0.9")");
  } else {
    svg.line(picture.driven, kGreen, std::max(0.25, 1.2 * svg.pixel()));
  }
  for (const sim::Body& body : picture.bodies) {
    const std::string_view colour = colour_of(body.kind);
    svg.polygon(body.footprint.corners(), colour,
                fmt::format(R"(stroke="{}" stroke-width="0.8")", body.is_driven() ? kInk : colour));
  }
  for (const sim::Violation& violation : picture.violations) {
    svg.circle(violation.position, 9.0 * svg.pixel(), "none",
               fmt::format(R"(stroke="{}" stroke-width="2.5")", kVermilion));
    svg.text(violation.position + Vec2{13.0 * svg.pixel(), 0.0}, sim::info_of(violation.rule).code,
             13.0 * svg.pixel(), kVermilion, "start", R"(font-weight="bold")");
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

  double bar_m = 1.0;
  for (int step = 0; bar_m < 70.0 * pixel; ++step) bar_m *= step % 3 == 1 ? 2.5 : 2.0;
  const double bar_y = view.low.y + kFooterPixels * pixel / 2.0;
  svg.line(std::array{Vec2{left_x, bar_y}, Vec2{left_x + bar_m, bar_y}}, kInk, 3.0 * pixel);
  svg.text({left_x + bar_m + 8.0 * pixel, bar_y}, fmt::format("{:.0f} m; north is up", bar_m),
           13.0 * pixel, kInk);
  double key_x = view.high.x - 120.0 * pixel;
  const auto key = [&](std::string_view colour, std::string_view label) {
    svg.circle({key_x, bar_y}, 6.0 * pixel, colour);
    svg.text({key_x + 11.0 * pixel, bar_y}, label, 13.0 * pixel, kInk);
    key_x -= 110.0 * pixel;
  };
  key(kOrange, "checkpoint");
  if (!picture.violations.empty()) key(kVermilion, "violation");
  if (!picture.driven.empty()) key(kGreen, "our car");
  if (picture.driven.empty() && !picture.route.empty()) key(kSky, "route");
}

}  // namespace

std::string to_svg(const MapPicture& picture) {
  Bounds view = choose_view(picture);
  view = view.grown(kMarginM + 0.02 * norm(view.size()));
  const double scale =
      std::min(kMostPixelsPerM, kWidestPixels / std::max(view.size().x, view.size().y));
  const double lacking_m = std::max(kNarrowestPixels / scale - view.size().x, 0.0);
  view.low += Vec2{-lacking_m / 2.0, -kFooterPixels / scale};
  view.high += Vec2{lacking_m / 2.0, kHeaderPixels / scale};
  Svg svg(view, scale, kGround);
  draw_paving(*picture.map, svg);
  draw_paint(*picture.map, svg);
  draw_run(picture, svg);
  draw_waypoints(*picture.map, svg);
  draw_checkpoints(picture, svg);
  draw_frame(picture, svg);
  return svg.finish();
}

}  // namespace fourway::tools
