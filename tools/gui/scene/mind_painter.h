#pragma once

#include "tools/gui/scene/sight.h"
#include "tools/gui/toolkit/canvas.h"

namespace fourway::gui {

// The layers that show what the stack senses, believes and plans.

void paint_route(Canvas& canvas, const Sight& sight);
/// Its badge stays at the edge of the view while the checkpoint is outside it.
void paint_next_checkpoint(Canvas& canvas, const Sight& sight);
void paint_observers(Canvas& canvas, const Sight& sight);
void paint_planned_path(Canvas& canvas, const Sight& sight);
void paint_grid(Canvas& canvas, const Sight& sight);
void paint_sick_scans(Canvas& canvas, const Sight& sight);
void paint_tracks(Canvas& canvas, const Sight& sight);

/// Thinning takes longer than a frame, so the skeleton is kept for a second.
class SkeletonPainter {
 public:
  void paint(Canvas& canvas, const Sight& sight);

 private:
  std::vector<autonomy::Skeleton::Node> nodes_;
  std::optional<Tick> made_at_;
};

}  // namespace fourway::gui
