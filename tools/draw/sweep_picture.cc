#include "tools/draw/sweep_picture.h"

#include "tools/draw/png.h"

namespace fourway::tools {
namespace {

using autonomy::ObjectClass;
using autonomy::PointLabel;

constexpr int kSidePx = 1200;
constexpr double kPxPerM = 12.0;
constexpr double kRingM = 10.0;
constexpr int kRings = 7;
/// The ground takes the colours at the ends of its scale this far under and over the wheels.
constexpr double kReliefM = 1.5;

constexpr Rgb kPaper{18, 21, 26};
constexpr Rgb kRingColour{44, 49, 58};
constexpr Rgb kLowGround{50, 100, 220};
constexpr Rgb kHighGround{110, 220, 70};
constexpr Rgb kNeither{105, 105, 115};
constexpr Rgb kObstacle{255, 140, 40};
constexpr Rgb kKerb{255, 240, 90};
constexpr Rgb kVehicleBox{255, 255, 255};
constexpr Rgb kVulnerableBox{255, 90, 220};

class Canvas {
 public:
  explicit Canvas(const Pose& eye) : eye_(eye) {}

  void dot(Vec2 point, Rgb colour) {
    const Vec2 local = eye_.to_local(point) * kPxPerM;
    const Vec2 px{kSidePx / 2.0 - local.y, kSidePx / 2.0 - local.x};
    if (std::min(px.x, px.y) < 0.0 || std::max(px.x, px.y) >= kSidePx) return;
    picture_.at(static_cast<int>(px.x), static_cast<int>(px.y)) = colour;
  }
  void outline(std::span<const Vec2> corners, Rgb colour) {
    Vec2 from = corners.back();
    for (const Vec2 to : corners) {
      const int steps = static_cast<int>(distance(from, to) * kPxPerM) + 1;
      for (int step = 0; step < steps; ++step)
        dot(mix(from, to, static_cast<double>(step) / steps), colour);
      from = to;
    }
  }
  [[nodiscard]] std::string png() const { return to_png(picture_); }

 private:
  Pose eye_;
  ColourImage picture_{kSidePx, kSidePx, kPaper};
};

Rgb colour_of(PointLabel label, double height_m) {
  if (label != PointLabel::kGround) return label == PointLabel::kObstacle ? kObstacle : kNeither;
  const double fraction = std::clamp(0.5 + height_m / (2.0 * kReliefM), 0.0, 1.0);
  const auto blend = [&](std::uint8_t Rgb::*channel) {
    return static_cast<std::uint8_t>(kLowGround.*channel +
                                     fraction * (kHighGround.*channel - kLowGround.*channel));
  };
  return {blend(&Rgb::red), blend(&Rgb::green), blend(&Rgb::blue)};
}

void draw_rings(Vec2 middle, Canvas& canvas) {
  constexpr int kCorners = 120;
  for (int ring = 1; ring <= kRings; ++ring) {
    std::array<Vec2, kCorners> corners{};
    for (std::size_t i = 0; i < corners.size(); ++i)
      corners[i] =
          middle + direction_of(2.0 * kPi * static_cast<double>(i) / kCorners) * (ring * kRingM);
    canvas.outline(corners, kRingColour);
  }
}

}  // namespace

std::string draw_sweep(std::span<const Vec3> cloud, const Frame3& sensor,
                       const autonomy::CloudPerception& found) {
  Canvas canvas(sensor.flat());
  draw_rings(sensor.origin.flat(), canvas);
  for (const PointLabel layer :
       {PointLabel::kNeither, PointLabel::kGround, PointLabel::kObstacle}) {
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const Vec3 point = sensor.to_parent(cloud[i]);
      if (found.labels()[i] == layer) canvas.dot(point.flat(), colour_of(layer, point.z));
    }
  }
  for (const Vec2 kerb : found.kerbs())
    canvas.outline(Box{{kerb}, autonomy::kCellM / 4.0, autonomy::kCellM / 4.0}.corners(), kKerb);
  for (const autonomy::Track& track : found.tracks()) {
    if (track.is_road_user())
      canvas.outline(track.box().corners(),
                     track.object_class() == ObjectClass::kVehicle ? kVehicleBox : kVulnerableBox);
  }
  return canvas.png();
}

}  // namespace fourway::tools
