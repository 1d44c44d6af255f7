#include "tools/gui/scene/figure_painter.h"

#include <array>
#include "sim/body/shapes.h"

namespace fourway::gui {
namespace {

constexpr std::array<Colour, 5> kHumanPaints{rgb(0xE4E7EB), rgb(0xB4BCC8), rgb(0xD8CDB4),
                                             rgb(0x9DB4CC), rgb(0xC9C2D6)};
constexpr Colour kParkedPaint = rgb(0x6F7D92);
constexpr Colour kVulnerable = rgb(0xF0E442);
constexpr Colour kGlass = rgb(0x1B222C);
constexpr Colour kConcrete = rgb(0xB5B1A4);
constexpr Colour kBrakeLight = rgb(0xFF3B30);
constexpr Colour kDarkLight = rgb(0x7A2420);
constexpr Colour kBlinker = rgb(0xFFC933);
constexpr Tick kBlinkTicks = to_ticks(0.4);
/// Below this zoom a car is only a mark, of at least this half length.
constexpr double kDetailZoom = 2.5;
constexpr double kMarkPoints = 4.0;

/// Half of a shape that is the same on both sides, in fractions of the half length and the half
/// width.
using Profile = std::initializer_list<Vec2>;

Polygon mirrored(const Box& box, Profile half) {
  Polygon corners(2 * half.size());
  std::size_t next = 0;
  for (const Vec2 share : half) {
    const Vec2 local{share.x * box.half_length_m, share.y * box.half_width_m};
    corners[next] = box.centre.to_world(local);
    corners[corners.size() - 1 - next++] = box.centre.to_world(Vec2{local.x, -local.y});
  }
  return corners;
}

Vec2 place_on(const Box& box, double along, double across) {
  return box.centre.to_world(Vec2{along * box.half_length_m, across * box.half_width_m});
}

void paint_wheels(Canvas& canvas, const Figure& figure) {
  const Box& box = figure.body.footprint;
  const Vec2 steered = rotate(box.centre.direction, direction_of(figure.steering_rad));
  for (const double side : {-0.98, 0.98}) {
    canvas.box({{place_on(box, 0.6, side), steered}, 0.4, 0.15}, kInk);
    canvas.box({{place_on(box, -0.56, side), box.centre.direction}, 0.4, 0.15}, kInk);
  }
}

void glow(Canvas& canvas, Vec2 at, Colour colour) {
  for (const double radius_m : {0.62, 0.46, 0.32}) canvas.disc(at, radius_m, faded(colour, 0.2));
  canvas.disc(at, 0.18, colour);
}

void paint_lamps(Canvas& canvas, const Figure& figure, Tick now) {
  const Box& box = figure.body.footprint;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const double sign = leftward_sign(side);
    canvas.box({{place_on(box, -0.95, 0.55 * sign), box.centre.direction}, 0.07, 0.2}, kDarkLight);
    if (figure.body.has_brake_lights_on)
      glow(canvas, place_on(box, -0.97, 0.55 * sign), kBrakeLight);
    const bool blinks =
        figure.body.signal == hal::Signal::kHazard ||
        figure.body.signal == (side == Side::kLeft ? hal::Signal::kLeft : hal::Signal::kRight);
    if (!blinks || now / kBlinkTicks % 2 != 0) continue;
    for (const double end : {-0.88, 0.88}) glow(canvas, place_on(box, end, 0.92 * sign), kBlinker);
  }
  if (figure.is_reversing) glow(canvas, place_on(box, -0.98, 0.0), kText);
}

Colour paint_of(const sim::Body& body, bool is_ours) {
  if (body.kind == sim::BodyKind::kRobot) return is_ours ? kGreen : kPink;
  return body.is_driven() ? kHumanPaints[index_of(body.id) % kHumanPaints.size()] : kParkedPaint;
}

/// From above, the lower a part the darker.
void paint_prisms(Canvas& canvas, const sim::Body& body, Colour paint) {
  std::vector<sim::Body> prisms;
  append_prisms(body, prisms);
  std::stable_sort(prisms.begin(), prisms.end(),
                   [](const sim::Body& a, const sim::Body& b) { return a.top_m < b.top_m; });
  for (const sim::Body& prism : prisms) {
    canvas.box(prism.footprint.grown(0.05), kInk);
    canvas.box(prism.footprint, faded(paint, mix(0.35, 1.0, square(prism.top_m / body.top_m))));
  }
}

/// With a ring that keeps its size, since a person is only a few pixels wide.
void paint_vulnerable(Canvas& canvas, const Figure& figure) {
  const sim::Body& body = figure.body;
  const double radius_m = std::max(body.footprint.radius_m() + 0.15, canvas.metres(4.0));
  canvas.disc(body.centre(), radius_m,
              faded(kVulnerable, canvas.camera().zoom < kDetailZoom ? 0.9 : 0.3));
  paint_prisms(canvas, body, kVulnerable);
}

void paint_car(Canvas& canvas, const Figure& figure, Tick now, bool is_ours) {
  const Box& box = figure.body.footprint;
  const Colour paint = paint_of(figure.body, is_ours);
  if (canvas.camera().zoom < kDetailZoom) {
    const double half_m =
        std::max(box.half_length_m, canvas.metres(figure.body.is_driven() ? kMarkPoints : 1.0));
    canvas.convex(
        mirrored({box.centre, half_m, 0.45 * half_m}, {{1.0, 0.3}, {0.5, 1.0}, {-1.0, 1.0}}),
        paint);
    if (is_ours)
      canvas.ring(box.centre.position, half_m + canvas.metres(6.0), paint, canvas.metres(2.0));
    return;
  }
  if (figure.body.type != sim::ActorType::kCar) {
    paint_prisms(canvas, figure.body, paint);
    if (figure.body.is_driven()) paint_lamps(canvas, figure, now);
    return;
  }
  const Profile shell{{1.0, 0.35}, {0.97, 0.66}, {0.89, 0.9}, {0.74, 1.0},
                      {-0.8, 1.0}, {-0.94, 0.9}, {-1.0, 0.6}};
  canvas.convex(mirrored(box.grown(0.14), shell), faded(kInk, 0.35));
  paint_wheels(canvas, figure);
  canvas.convex(mirrored(box, shell), paint);
  canvas.convex(mirrored(box, {{0.5, 0.3}, {0.42, 0.8}, {-0.68, 0.8}, {-0.76, 0.4}}), kGlass);
  canvas.convex(mirrored(box, {{0.2, 0.3}, {0.16, 0.68}, {-0.5, 0.68}, {-0.53, 0.35}}), paint);
  if (figure.body.is_driven()) paint_lamps(canvas, figure, now);
  if (figure.body.kind == sim::BodyKind::kRobot) {
    canvas.disc(place_on(box, -0.15, 0.0), 0.3, kGlass);
    canvas.disc(place_on(box, -0.15, 0.0), 0.17, kText);
  }
}

void paint_cone(Canvas& canvas, const Box& box) {
  const double radius_m = std::max(box.radius_m(), canvas.metres(3.5));
  canvas.disc(box.centre.position, 1.35 * radius_m, faded(kInk, 0.6));
  canvas.disc(box.centre.position, radius_m, kVermilion);
  canvas.ring(box.centre.position, 0.5 * radius_m, kText, 0.22 * radius_m);
}

void paint_slab(Canvas& canvas, const sim::Body& body) {
  constexpr double kStripeM = 0.8;
  Box box = body.footprint;
  box.half_width_m = std::max(box.half_width_m, canvas.metres(1.0));
  canvas.box(box.grown(0.08), faded(kInk, 0.5));
  if (body.kind != sim::BodyKind::kGateArm) {
    canvas.box({box.centre, box.half_length_m - 0.03, box.half_width_m}, kConcrete);
    canvas.box({box.centre, box.half_length_m - 0.03, box.half_width_m * 0.3}, faded(kText, 0.6));
    return;
  }
  box.half_width_m = std::max(box.half_width_m, canvas.metres(2.0));
  canvas.box(box, kText);
  const int stripes = static_cast<int>(box.half_length_m / kStripeM);
  for (int i = 0; i < stripes; ++i) {
    canvas.box(
        {box.centre.advanced((2 * i + 1 - stripes) * kStripeM), kStripeM / 2.0, box.half_width_m},
        kVermilion);
  }
}

}  // namespace

void paint_figure(Canvas& canvas, const Figure& figure, Tick now, bool is_ours) {
  const sim::Body& body = figure.body;
  if (!canvas.shows(body.centre(), body.footprint.radius_m() + canvas.metres(12.0))) return;
  if (body.is_vulnerable()) return paint_vulnerable(canvas, figure);
  if (body.kind == sim::BodyKind::kDebris || body.kind == sim::BodyKind::kDoor)
    return paint_prisms(canvas, body, kVermilion);
  if (body.is_driven() || body.kind == sim::BodyKind::kParkedCar)
    return paint_car(canvas, figure, now, is_ours);
  if (body.kind == sim::BodyKind::kCone) return paint_cone(canvas, body.footprint);
  paint_slab(canvas, body);
}

}  // namespace fourway::gui
