#include "tools/gui/player/watch.h"

#include <fmt/core.h>

#include "common/text/escape.h"
#include "tools/draw/road_art.h"
#include "tools/gui/panels/mind_panel.h"
#include "tools/gui/panels/plots.h"
#include "tools/gui/scene/scene_view.h"
#include "tools/gui/toolkit/notices.h"
#include "tools/gui/toolkit/screen.h"
#include "tools/report/report.h"

namespace fourway::gui {
namespace {

void show_moment(const tools::LiveView::Moment& moment, const Layout& layout, SceneView& scene,
                 Looks& looks) {
  const Sight sight{
      &moment.stack, &moment.frame, &moment.history, moment.now, {figure_of(moment.stack)}};
  {
    const Panel panel("scene", layout.scene, {}, ImGuiWindowFlags_NoBackground);
    scene.steer_camera(layout.scene, sight.our_place(), true);
    Canvas canvas(*ImGui::GetWindowDrawList(), scene.camera());
    scene.paint(canvas, sight, looks.layers);
    scene.show_controls();
    Notices().show(layout.scene, moment.notice, kAmber);
  }
  const Panel panel("side", layout.side_bar, {16.0, 12.0});
  show_mind(sight, looks.speed_unit);
  show_plots(sight, tools::kSpeedUnits[looks.speed_unit]);
  ImGui::Spacing();
  show_layers(looks.layers);
}

}  // namespace

void watch(const tools::LiveView& view, const std::string& title, const Looks& looks,
           const std::function<bool()>& is_over) {
  Looks chosen = looks;
  std::optional<SceneView> scene;
  // It is kept until the frame that shows it has been drawn.
  std::shared_ptr<const tools::LiveView::Moment> moment;
  show_window(looks, [&] {
    const Layout layout = Layout::of_window(false);
    moment = view.latest();
    const std::string heading =
        fmt::format("{} at {}", printable(title), tools::format_clock(moment ? moment->now : 0));
    {
      const Panel panel("top", layout.top_bar, {14.0, 16.0});
      label("Fourway", kGreen, Font::kStrong);
      ImGui::SameLine(0.0F, 14.0F);
      label(moment ? heading : "Starting the devices…");
    }
    if (moment) {
      const autonomy::Briefing& briefing = moment->stack.briefing();
      if (!scene)
        scene.emplace(*briefing.map, sim::Walkways{},
                      tools::course_bounds(*briefing.map, briefing.mission, {}), looks.fits_course);
      show_moment(*moment, layout, *scene, chosen);
    }
    return FrameResult{heading + " - Fourway", true,
                       is_over() || is_command(sf::Keyboard::Q, Chord::kWithCtrl)};
  });
}

}  // namespace fourway::gui
