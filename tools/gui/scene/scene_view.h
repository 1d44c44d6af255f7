#pragma once

#include "tools/gui/scene/camera_view.h"
#include "tools/gui/scene/mind_painter.h"
#include "tools/gui/scene/point_cloud.h"
#include "tools/gui/scene/road_painter.h"
#include "tools/gui/toolkit/looks.h"

namespace fourway::gui {

/// The map with all that is on it, and the camera that looks at it.
class SceneView {
 public:
  /// `course` is what "Fit" shows.
  SceneView(const RoadMap& map, const sim::Walkways& walkways, const Bounds& course,
            bool fits_course);

  /// Takes the pointer and the keys. The scene is then the last item, as Dear ImGui counts them.
  void steer_camera(const Bounds& place, Vec2 followed, bool may_pan);
  void paint(Canvas& canvas, const Sight& sight, const Layers& layers);
  /// The scale bar and the camera's buttons.
  void show_controls();

  void follow() { is_following_ = true; }
  [[nodiscard]] const Camera& camera() const { return camera_; }

 private:
  void take_keys();

  RoadPainter roads_;
  SkeletonPainter skeleton_;
  PointCloud cloud_;
  CameraView camera_view_;
  Bounds course_;
  Camera camera_;
  bool is_following_;
  bool wants_fit_;
};

}  // namespace fourway::gui
