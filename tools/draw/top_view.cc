#include "tools/draw/top_view.h"

namespace fourway::tools {
namespace {

constexpr Rgb kGround{30, 37, 43};
constexpr Rgb kRoad{70, 78, 87};
constexpr Rgb kPaint{190, 196, 202};
constexpr Rgb kRoute{0, 114, 178};
constexpr Rgb kOurs{0, 200, 140};
constexpr Rgb kVehicle{230, 159, 0};
constexpr Rgb kVulnerable{240, 228, 66};
constexpr Rgb kFixed{150, 140, 130};
constexpr Rgb kStop{213, 94, 0};
constexpr double kPaintM = 0.15;
constexpr double kLineM = 0.3;
constexpr int kRouteM = 60;

class Raster {
 public:
  Raster(Vec2 centre, int side_px, double side_m)
      : picture(side_px, side_px, kGround),
        corner_(centre + Vec2{-side_m, side_m} / 2.0),
        pixel_m_(side_m / side_px) {}

  /// Row by row, between the outermost crossings of its edges.
  void convex(std::span<const Vec2> corners, Rgb colour) {
    Bounds bounds;
    for (const Vec2 corner : corners) bounds.add(to_pixels(corner));
    if (bounds.high.x < 0.0 || bounds.low.x > picture.width()) return;
    for (int y = within(bounds.low.y); y < within(bounds.high.y); ++y) {
      double left = kInfinity;
      double right = -kInfinity;
      for (std::size_t i = 0; i < corners.size(); ++i) {
        const Vec2 a = to_pixels(corners[i]);
        const Vec2 b = to_pixels(corners[(i + 1) % corners.size()]);
        if ((a.y <= y) == (b.y <= y)) continue;
        const double x = mix(a.x, b.x, (y - a.y) / (b.y - a.y));
        left = std::min(left, x);
        right = std::max(right, x);
      }
      for (int x = within(left); x < within(right); ++x) picture.at(x, y) = colour;
    }
  }
  void line(Vec2 from, Vec2 to, double width_m, Rgb colour) {
    if (from == to) return;
    const Box box{{mix(from, to, 0.5), unit(to - from)},
                  distance(from, to) / 2.0,
                  std::max(width_m, pixel_m_) / 2.0};
    convex(box.corners(), colour);
  }

  ColourImage picture;

 private:
  [[nodiscard]] Vec2 to_pixels(Vec2 place) const {
    return Vec2{place.x - corner_.x, corner_.y - place.y} / pixel_m_;
  }
  [[nodiscard]] int within(double pixels) const {
    return static_cast<int>(std::clamp<double>(std::ceil(pixels), 0.0, picture.width()));
  }

  Vec2 corner_;
  double pixel_m_;
};

/// Calls `visit` with each piece of lane within a distance of a place.
template <typename Visit>
void for_each_piece(const RoadMap& map, Vec2 centre, double reach_m, Visit visit) {
  for (const Lane& lane : map.lanes) {
    if (lane.kind == LaneKind::kChange ||
        distance(lane.centre.sample(0).position, centre) > lane.centre.length_m() + reach_m)
      continue;
    for (std::size_t i = 0; i + 1 < lane.centre.size(); ++i) {
      if (norm_squared(lane.centre.sample(i).position - centre) < square(reach_m)) visit(lane, i);
    }
  }
}

void draw_roads(const RoadMap& map, Vec2 centre, double reach_m, Raster& raster) {
  for_each_piece(map, centre, reach_m,
                 [&](const Lane& lane, std::size_t i) { raster.convex(lane.polygon(i), kRoad); });
  for_each_piece(map, centre, reach_m, [&](const Lane& lane, std::size_t i) {
    for (const Side side : {Side::kLeft, Side::kRight}) {
      if (lane.kind == LaneKind::kRoad)
        raster.line(lane.edge_point(i, side), lane.edge_point(i + 1, side), kPaintM, kPaint);
    }
  });
  for (const Zone& zone : map.zones) {
    for (std::size_t i = 0; i < zone.perimeter.size(); ++i)
      raster.line(zone.perimeter[i], zone.perimeter[(i + 1) % zone.perimeter.size()], kPaintM,
                  kPaint);
  }
}

Rgb colour_of(const sim::Body& body) {
  if (body.id == sim::World::kOurId) return kOurs;
  if (body.is_vulnerable()) return kVulnerable;
  return body.is_driven() ? kVehicle : kFixed;
}

}  // namespace

ColourImage draw_top_view(const Session& session, int side_px, double side_m) {
  const sim::World& world = session.world();
  const RoadMap& map = *world.stage().map;
  const Vec2 centre = world.bodies().front().centre();
  Raster raster(centre, side_px, side_m);
  draw_roads(map, centre, side_m, raster);
  for (const Node& node : map.nodes) {
    if (node.kind != NodeKind::kLane || !(node.is_stop || node.light)) continue;
    const Vec2 half{0.0, map.lanes[node.on_lane.lane].width_m / 2.0};
    const bool is_green =
        node.light && world.traffic().lights().aspects()[*node.light].ball == LampColour::kGreen;
    raster.line(node.pose.to_world(half), node.pose.to_world(-half), 2.0 * kLineM,
                is_green ? kOurs : kStop);
  }
  const autonomy::RoutePlan& route = session.stack().commander().route();
  for (int ahead_m = 0; !route.path.empty() && ahead_m < kRouteM; ++ahead_m) {
    const double station_m = route.front_axle_m + ahead_m;
    if (station_m < route.path.end_m())
      raster.line(route.path.point_at(station_m), route.path.point_at(station_m + 1.0), kLineM,
                  kRoute);
  }
  for (const sim::Body& body : world.bodies())
    raster.convex(body.footprint.corners(), colour_of(body));
  for (const Stroke& stroke : session.sketch()) {
    for (std::size_t i = 1; i < stroke.points.size(); ++i)
      raster.line(stroke.points[i - 1], stroke.points[i], kLineM, stroke.colour);
  }
  return std::move(raster.picture);
}

}  // namespace fourway::tools
