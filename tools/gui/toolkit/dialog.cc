#include "tools/gui/toolkit/dialog.h"

#include <imgui_stdlib.h>

#include <algorithm>

#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/gui/toolkit/keys.h"

namespace fourway::gui {

bool begin_dialog(const char* id, bool wants_to_open, std::string_view title, float width) {
  if (wants_to_open) ImGui::OpenPopup(id);
  ImGui::SetNextWindowPos(to_im(from_im(ImGui::GetIO().DisplaySize) / 2.0), ImGuiCond_Always,
                          {0.5F, 0.5F});
  ImGui::SetNextWindowSize({width, 0.0F});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {22.0F, 18.0F});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, ImGui::GetStyle().PopupRounding);
  const bool is_open =
      ImGui::BeginPopupModal(id, nullptr, ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove);
  ImGui::PopStyleVar(2);
  if (is_open) {
    label(title, kText, Font::kStrong);
    ImGui::Spacing();
  }
  return is_open;
}

bool was_pressed(sf::Keyboard::Key key) { return ImGui::IsKeyPressed(imgui_key(key)); }

bool confirm(const char* title) {
  ImGui::SetCursorPosX(ImGui::GetContentRegionMax().x - 2.0F * kDialogButtonWidth -
                       ImGui::GetStyle().ItemSpacing.x);
  if (choice("Cancel", false, kSky, kDialogButtonWidth) || was_pressed(sf::Keyboard::Escape))
    ImGui::CloseCurrentPopup();
  ImGui::SameLine();
  return choice(title, true, kSky, kDialogButtonWidth) ||
         ImGui::IsKeyPressed(imgui_key(sf::Keyboard::Enter), false);
}

bool main_field(const char* placeholder, std::string& text) {
  if (!ImGui::IsAnyItemActive() && !ImGui::IsAnyMouseDown() &&
      ImGui::IsWindowFocused(ImGuiFocusedFlags_ChildWindows))
    ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(-1.0F);
  return ImGui::InputTextWithHint("##main", placeholder, &text, ImGuiInputTextFlags_AutoSelectAll);
}

void show_error(const std::string& error) {
  constexpr std::size_t kMostLines = 4;
  const std::vector<std::string_view> lines = split(error, '\n');
  for (std::size_t i = 0; i < std::min(lines.size(), kMostLines); ++i) {
    if (!lines[i].empty()) paragraph(printable(lines[i]), kVermilion, Font::kSmall);
  }
}

}  // namespace fourway::gui
