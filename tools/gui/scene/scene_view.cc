#include "tools/gui/scene/scene_view.h"

#include <fmt/core.h>

#include <cmath>

#include "tools/draw/road_art.h"
#include "tools/gui/scene/figure_painter.h"
#include "tools/gui/scene/land_painter.h"
#include "tools/gui/scene/light_painter.h"

namespace fourway::gui {
namespace {

constexpr double kZoomStep = 1.25;
constexpr double kFollowingZoom = Camera{}.zoom;
constexpr double kEdgePoints = 14.0;
constexpr double kShortestBarPoints = 60.0;

void paint_scale_bar(const Camera& camera) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const double length_m = tools::round_up_nicely(kShortestBarPoints / camera.zoom);
  const std::string text = length_m < 1000.0 ? fmt::format("{:.0f} m", length_m)
                                             : fmt::format("{:.0f} km", length_m / 1000.0);
  const Vec2 corner{camera.screen.low.x + kEdgePoints, camera.screen.high.y - kEdgePoints};
  const Vec2 start = corner + Vec2{10.0, -11.0};
  const Vec2 end = start + Vec2{length_m * camera.zoom, 0.0};
  list.AddRectFilled(to_im(corner - Vec2{0.0, 28.0}),
                     to_im({end.x + 18.0 + size_of(text, Font::kSmall).x, corner.y}),
                     faded(kPanel, 0.85), ImGui::GetStyle().FrameRounding);
  const std::array bar{to_im(start - Vec2{0.0, 6.0}), to_im(start), to_im(end),
                       to_im(end - Vec2{0.0, 6.0})};
  list.AddPolyline(bar.data(), bar.size(), kText, ImDrawFlags_None, 1.5F);
  draw_text(list, end + Vec2{8.0, -10.0}, text, kText, Font::kSmall);
}

void paint_credit(const Camera& camera, const std::string& credit) {
  if (credit.empty()) return;
  const Vec2 size = size_of(credit, Font::kSmall);
  const Vec2 margin{6.0, 2.0};
  const Vec2 corner{camera.screen.centre().x - size.x / 2.0,
                    camera.screen.high.y - kEdgePoints - size.y - margin.y};
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(to_im(corner - margin), to_im(corner + size + margin), faded(kPanel, 0.85),
                     ImGui::GetStyle().FrameRounding);
  draw_text(list, corner, credit, kText, Font::kSmall);
}

void paint_sketch(Canvas& canvas, std::span<const tools::Stroke> sketch) {
  constexpr double kLinePoints = 2.5;
  for (const auto& [points, text, shade] : sketch) {
    const Colour colour = IM_COL32(shade.red, shade.green, shade.blue, 255);
    if (points.size() > 1) {
      canvas.line(points, colour, canvas.metres(kLinePoints));
    } else {
      canvas.tag(points.front(), text, colour, faded(kPanel, 0.85));
    }
  }
}

}  // namespace

SceneView::SceneView(const RoadMap& map, const sim::Walkways& walkways, const Bounds& course,
                     bool fits_course)
    : roads_(map, walkways),
      course_(course),
      is_following_(!fits_course),
      wants_fit_(fits_course) {}

void SceneView::take_keys() {
  if (is_command(sf::Keyboard::F)) is_following_ = !is_following_;
  if (is_command(sf::Keyboard::G)) wants_fit_ = true;
  if (is_command(sf::Keyboard::PageUp, Chord::kRepeating))
    camera_.zoom_at(camera_.screen.centre(), kZoomStep);
  if (is_command(sf::Keyboard::PageDown, Chord::kRepeating))
    camera_.zoom_at(camera_.screen.centre(), 1.0 / kZoomStep);
}

void SceneView::steer_camera(const Bounds& place, Vec2 followed, bool may_pan) {
  camera_.screen = place;
  take_keys();
  ImGui::InvisibleButton("ground", to_im(place.size()),
                         ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                             ImGuiButtonFlags_MouseButtonMiddle);
  ImGui::SetItemAllowOverlap();
  const ImGuiIO& io = ImGui::GetIO();
  if (ImGui::IsItemHovered() && io.MouseWheel != 0.0F)
    camera_.zoom_at(pointer(), std::pow(kZoomStep, io.MouseWheel));
  const bool is_panning = (may_pan && ImGui::IsMouseDragging(ImGuiMouseButton_Left)) ||
                          ImGui::IsMouseDragging(ImGuiMouseButton_Right) ||
                          ImGui::IsMouseDragging(ImGuiMouseButton_Middle);
  if (ImGui::IsItemActive() && is_panning) {
    is_following_ = false;
    camera_.centre += Vec2{-io.MouseDelta.x, io.MouseDelta.y} / camera_.zoom;
  }
  if (std::exchange(wants_fit_, false)) {
    is_following_ = false;
    camera_.fit(course_);
  }
  if (is_following_) camera_.centre = followed;
}

void SceneView::paint(Canvas& canvas, const Sight& sight, const Layers& layers) {
  const auto shows = [&](Layer layer) { return layers[index_of(layer)]; };
  if (sight.stage != nullptr) paint_relief(canvas, sight.stage->terrain.hills());
  roads_.paint(canvas);
  if (sight.stage != nullptr) {
    paint_contours(canvas, sight.stage->terrain);
    paint_clutter(canvas, sight.stage->clutter);
    paint_lights(canvas, *sight.stage->map, *sight.lights);
  }
  if (shows(Layer::kObservers)) paint_observers(canvas, sight);

  if (shows(Layer::kRoute)) paint_route(canvas, sight);
  if (shows(Layer::kSkeleton)) skeleton_.paint(canvas, sight);
  if (shows(Layer::kPath)) paint_planned_path(canvas, sight);
  if (shows(Layer::kLanes)) roads_.paint_lane_model(canvas);
  if (shows(Layer::kCamera)) paint_believed_lanes(canvas, sight);
  for (std::size_t i = sight.figures.size(); i-- > 0;)
    paint_figure(canvas, sight.figures[i], sight.now, i == 0);
  if (shows(Layer::kVelodyne)) cloud_.paint(canvas, sight);
  if (shows(Layer::kGrid)) paint_grid(canvas, sight);
  if (shows(Layer::kSick)) paint_sick_scans(canvas, sight);
  if (shows(Layer::kTracks)) paint_tracks(canvas, sight);
  if (shows(Layer::kRoute)) paint_next_checkpoint(canvas, sight);
  paint_sketch(canvas, sight.sketch);
  if (shows(Layer::kCamera)) camera_view_.paint(canvas, sight);
}

void SceneView::show_controls() {
  constexpr double kButtonWidth = 68.0;
  paint_scale_bar(camera_);
  paint_credit(camera_, roads_.map().credit);
  const Vec2 size{2.0 * kButtonWidth + ImGui::GetStyle().ItemSpacing.x, ImGui::GetFrameHeight()};
  const Vec2 corner = camera_.screen.high - size - Vec2{kEdgePoints, kEdgePoints};
  ImGui::GetWindowDrawList()->AddRectFilled(to_im(corner - Vec2{4.0, 4.0}),
                                            to_im(corner + size + Vec2{4.0, 4.0}),
                                            faded(kPanel, 0.9), ImGui::GetStyle().PopupRounding);
  ImGui::SetCursorScreenPos(to_im(corner));
  if (choice("Follow", is_following_, kSky, kButtonWidth)) {
    is_following_ = !is_following_;
    if (is_following_) camera_.zoom = std::max(camera_.zoom, kFollowingZoom);
  }
  hint("Keep the car in the middle (F)");
  ImGui::SameLine();
  if (choice("Fit", false, kSky, kButtonWidth)) wants_fit_ = true;
  hint("Show the whole course (G)");
}

}  // namespace fourway::gui
