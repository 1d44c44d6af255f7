#include "tools/gui/panels/mind_panel.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "common/text/json_writer.h"
#include "tools/gui/toolkit/widgets.h"
#include "tools/report/speed_unit.h"

namespace fourway::gui {
namespace {

std::pair<std::string_view, Colour> state_of(const autonomy::Stack& stack) {
  using autonomy::Mode;
  const autonomy::Navigator& navigator = stack.navigator();
  if (stack.obeys_another()) return {"Outside", kPink};
  if (navigator.mode() == Mode::kDisabled) return {"Disabled", kVermilion};
  if (navigator.mode() == Mode::kError) return {"Error", kVermilion};
  if (navigator.mode() == Mode::kDone) return {"Done", kSky};
  if (navigator.mode() == Mode::kPause) return {"Paused", kAmber};
  return {name_of(navigator.state()), kGreen};
}

/// From its top right corner: the unit, the speed, and the gear.
void show_speed(const Sight& sight, std::size_t& unit, Vec2 corner) {
  // In points.
  constexpr Vec2 kSize{150.0, 32.0};
  // In the order of `hal::Gear`.
  constexpr std::string_view kGears = "PRND";
  ImGui::SetCursorScreenPos(to_im(corner - Vec2{kSize.x, 0.0}));
  if (ImGui::InvisibleButton("unit", to_im(kSize)) || is_command(sf::Keyboard::U))
    unit = (unit + 1) % tools::kSpeedUnits.size();
  hint("The gear, and the speed, which is negative in reverse. Click for another unit (U)");
  const auto [name, unit_mps] = tools::kSpeedUnits[unit];
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const std::string speed = fixed(sight.figures.front().body.speed_mps / unit_mps, 1);
  const double unit_x = corner.x - size_of(name, Font::kSmall).x;
  draw_text(list, {unit_x, corner.y + 13.0}, name, kMuted, Font::kSmall);
  draw_text(list, {unit_x - 5.0 - size_of(speed, Font::kLarge).x, corner.y}, speed, kText,
            Font::kLarge);
  const hal::Gear gear = sight.stack->perception().odometry().actuators.gear;
  draw_tag(list, corner - Vec2{kSize.x, 0.0}, {}, kGears.substr(index_of(gear), 1),
           gear == hal::Gear::kReverse ? kPink : kText, kControl, Font::kStrong);
}

}  // namespace

void show_mind(const Sight& sight, std::size_t& unit, std::string_view instead) {
  const auto [state, colour] = state_of(*sight.stack);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const Vec2 corner = from_im(ImGui::GetCursorScreenPos());
  const double width = ImGui::GetContentRegionAvail().x;
  draw_tag(list, corner, {}, state, colour, faded(colour, 0.18), Font::kStrong);
  show_speed(sight, unit, corner + Vec2{width, 0.0});
  ImGui::SetCursorScreenPos(to_im(corner));
  ImGui::Dummy(to_im({width, 32.0}));

  // Two lines are kept for the sentence, so that nothing below it moves.
  std::string sentence = instead.empty() ? autonomy::explain(*sight.stack) : std::string(instead);
  sentence.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(sentence.front())));
  ImGui::BeginChild("why", {0.0F, 2.0F * ImGui::GetTextLineHeight()}, false,
                    ImGuiWindowFlags_NoScrollbar);
  paragraph(sentence);
  ImGui::EndChild();
}

void show_layers(Layers& layers) {
  ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {2.0F, 2.0F});
  for (std::size_t i = 0; i < kLayers.size(); ++i) {
    bool is_on = layers[i];
    ImGui::Checkbox(std::string(kLayers[i].title).c_str(), &is_on);
    hint(kLayers[i].help);
    layers[i] = is_on;
  }
  ImGui::PopStyleVar();
}

}  // namespace fourway::gui
