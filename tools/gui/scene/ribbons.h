#pragma once

#include "tools/gui/scene/mind_painter.h"

namespace fourway::gui {

inline constexpr double kRibbonM = 2.5;
inline constexpr double kHatchEveryM = 1.6;

/// Poses at most `step_m` apart, from something that has `pose_at`.
template <typename Line>
std::vector<Pose> sampled(const Line& line, double from_m, double to_m, double step_m) {
  std::vector<Pose> poses;
  const int steps = static_cast<int>(std::ceil((to_m - from_m) / step_m));
  for (int i = 0; steps > 0 && i <= steps; ++i)
    poses.push_back(line.pose_at(std::min(from_m + i * step_m, to_m)));
  return poses;
}

inline std::vector<Vec2> positions(const std::vector<Pose>& poses) {
  std::vector<Vec2> points;
  points.reserve(poses.size());
  for (const Pose& pose : poses) points.push_back(pose.position);
  return points;
}

/// A stretch of lane: plain if it is clear, and hatched if not.
template <typename Line>
void paint_watched(Canvas& canvas, const Line& line, double from_m, double to_m, bool is_clear) {
  canvas.line(positions(sampled(line, from_m, to_m, 1.0)),
              is_clear ? faded(kBlue, 0.22) : faded(kVermilion, 0.2), kRibbonM);
  if (is_clear) return;
  // Hatching is fixed to the road, so that it does not crawl as the car moves.
  for (const Pose& at :
       sampled(line, std::ceil(from_m / kHatchEveryM) * kHatchEveryM, to_m, kHatchEveryM)) {
    canvas.line(at.to_world(Vec2{-0.5, -kRibbonM / 2.0}), at.to_world(Vec2{0.5, kRibbonM / 2.0}),
                faded(kVermilion, 0.6), 0.14);
  }
}

}  // namespace fourway::gui
