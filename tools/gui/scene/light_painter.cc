#include "tools/gui/scene/light_painter.h"

namespace fourway::gui {
namespace {

constexpr Colour kRedLamp = rgb(0xFF3B30);
constexpr Colour kAmberLamp = rgb(0xFFC933);
constexpr double kBarM = 0.6;
constexpr double kZoneExitBarM = 3.5;
constexpr double kLeastBarPoints = 3.0;

/// `across` is 1 for a turn to the left.
void paint_arrow(Canvas& canvas, const Pose& line, double across, Colour colour) {
  const auto at = [&](double ahead_m, double aside_m) {
    return line.to_world(Vec2{ahead_m, across * aside_m});
  };
  canvas.line(std::array{at(0.8, -0.4), at(2.2, -0.4), at(2.2, 0.6)}, colour, 0.35);
  canvas.triangle(at(1.6, 0.5), at(2.8, 0.5), at(2.2, 1.4), colour);
}

}  // namespace

Colour colour_of(LampColour lamp) {
  if (lamp == LampColour::kRed) return kRedLamp;
  if (lamp == LampColour::kAmber) return kAmberLamp;
  return lamp == LampColour::kGreen ? kGreen : kMuted;
}

void paint_lights(Canvas& canvas, const RoadMap& map, const Aspects& lights) {
  for (std::size_t i = 0; i < lights.size(); ++i) {
    const auto light = static_cast<LightId>(i);
    const Node& line = map.line_of(light);
    const double width_m =
        line.kind == NodeKind::kLane ? map.lanes[line.on_lane.lane].width_m : kZoneExitBarM;
    if (!canvas.shows(line.pose.position, width_m)) continue;
    canvas.line(line.pose.to_world(Vec2{0.0, -width_m / 2.0}),
                line.pose.to_world(Vec2{0.0, width_m / 2.0}), colour_of(lights[light].ball),
                std::max(kBarM, canvas.metres(kLeastBarPoints)));
    if (lights[light].protects(true))
      paint_arrow(canvas, line.pose, -leftward_sign(map.drive_on), colour_of(lights[light].arrow));
  }
}

}  // namespace fourway::gui
