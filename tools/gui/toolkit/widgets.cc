#include "tools/gui/toolkit/widgets.h"

#include <imgui_internal.h>

#include <cfloat>

#include "common/text/escape.h"
#include "tools/gui/toolkit/keys.h"

namespace fourway::gui {
namespace {

constexpr double kTopBarHeight = 48.0;
constexpr double kTimeBarHeight = 60.0;
constexpr double kSideBarWidth = 330.0;
constexpr float kTooltipWidth = 340.0F;

float points_of(Font face) { return font(face)->FontSize * ImGui::GetIO().FontGlobalScale; }

bool are_keys_free() {
  return !ImGui::GetIO().WantTextInput && ImGui::GetTopMostPopupModal() == nullptr;
}

void draw_icon(ImDrawList& list, Vec2 centre, Icon icon, Colour colour) {
  const auto bar = [&](double x) {
    list.AddRectFilled(to_im(centre + Vec2{x - 1.5, -6.0}), to_im(centre + Vec2{x + 1.5, 6.0}),
                       colour);
  };
  // Its corners run clockwise whichever way it points, which keeps its soft edge outside.
  const auto arrow = [&](double base_x, double tip_x) {
    const double up = tip_x > base_x ? -6.0 : 6.0;
    list.AddTriangleFilled(to_im(centre + Vec2{base_x, up}), to_im(centre + Vec2{tip_x, 0.0}),
                           to_im(centre + Vec2{base_x, -up}), colour);
  };
  switch (icon) {
    case Icon::kPlay:
      return arrow(-4.0, 6.0);
    case Icon::kPause:
      bar(-3.0);
      return bar(3.0);
    case Icon::kStep:
      bar(-5.0);
      return arrow(-1.0, 7.0);
    case Icon::kStepBack:
      bar(5.0);
      return arrow(1.0, -7.0);
    case Icon::kStart:
      bar(-7.0);
      arrow(1.0, -5.0);
      return arrow(8.0, 1.0);
  }
}

}  // namespace

Layout Layout::of_window(bool has_time_bar) {
  const Vec2 size = from_im(ImGui::GetIO().DisplaySize);
  const Vec2 corner{std::floor(size.x - kSideBarWidth),
                    std::floor(size.y - (has_time_bar ? kTimeBarHeight : 0.0))};
  const Vec2 beyond{std::ceil(size.x), std::ceil(size.y)};
  return {{{}, {beyond.x, kTopBarHeight}},
          {{corner.x, kTopBarHeight}, beyond},
          {{0.0, corner.y}, {corner.x, beyond.y}},
          {{0.0, kTopBarHeight}, corner}};
}

Panel::Panel(const char* id, const Bounds& place, Vec2 padding, ImGuiWindowFlags flags) {
  ImGui::SetNextWindowPos(to_im(place.low));
  ImGui::SetNextWindowSize(to_im(place.size()));
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, to_im(padding));
  // ImGui 1.86 aborts if a window takes the focus in the frame in which a dialog opens.
  ImGui::Begin(id, nullptr,
               flags | ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                   ImGuiWindowFlags_NoScrollWithMouse | ImGuiWindowFlags_NoBringToFrontOnFocus |
                   ImGuiWindowFlags_NoFocusOnAppearing);
  ImGui::PopStyleVar();
  // Edges are softened over one pixel, not over one point.
  ImGui::GetWindowDrawList()->_FringeScale = ImGui::GetIO().FontGlobalScale;
}

void label(std::string_view text, Colour colour, Font face) {
  ImGui::PushFont(font(face));
  ImGui::PushStyleColor(ImGuiCol_Text, colour);
  ImGui::TextUnformatted(text.data(), text.data() + text.size());
  ImGui::PopStyleColor();
  ImGui::PopFont();
}

void paragraph(std::string_view text, Colour colour, Font face) {
  ImGui::PushTextWrapPos();
  label(text, colour, face);
  ImGui::PopTextWrapPos();
}

void label_at_right(std::string_view text, Colour colour, Font face) {
  ImGui::SameLine(ImGui::GetContentRegionMax().x - static_cast<float>(size_of(text, face).x));
  label(text, colour, face);
}

void hint(std::string_view text) {
  if (!ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled)) return;
  ImGui::BeginTooltip();
  ImGui::PushTextWrapPos(kTooltipWidth);
  label(text, kText, Font::kSmall);
  ImGui::PopTextWrapPos();
  ImGui::EndTooltip();
}

Vec2 size_of(std::string_view text, Font face) {
  return from_im(font(face)->CalcTextSizeA(points_of(face), FLT_MAX, 0.0F, text.data(),
                                           text.data() + text.size()));
}

std::string fitted(std::string_view text, double width, Font face) {
  std::string whole = printable(text);
  if (size_of(whole, face).x <= width) return whole;
  const char* stop = nullptr;
  font(face)->CalcTextSizeA(points_of(face), static_cast<float>(width - size_of("…", face).x), 0.0F,
                            whole.c_str(), nullptr, &stop);
  return std::string(whole.c_str(), stop) + "…";
}

void draw_text(ImDrawList& list, Vec2 top_left, std::string_view text, Colour colour, Font face) {
  list.AddText(font(face), points_of(face), to_im(top_left), colour, text.data(),
               text.data() + text.size());
}

void draw_tag(ImDrawList& list, Vec2 at, Vec2 anchor, std::string_view text, Colour ink,
              Colour plate, Font face) {
  const Vec2 padding = face == Font::kSmall ? Vec2{6.0, 2.0} : Vec2{12.0, 7.0};
  const Vec2 size = size_of(text, face) + padding * 2.0;
  const Vec2 corner{std::round(at.x - size.x * anchor.x), std::round(at.y - size.y * anchor.y)};
  list.AddRectFilled(to_im(corner), to_im(corner + size), plate, ImGui::GetStyle().FrameRounding);
  draw_text(list, corner + padding, text, ink, face);
}

bool choice(const char* title, bool is_on, Colour lit, double width) {
  if (is_on) {
    for (const ImGuiCol part : {ImGuiCol_Button, ImGuiCol_ButtonHovered, ImGuiCol_ButtonActive})
      ImGui::PushStyleColor(part, faded(lit, 0.22));
    ImGui::PushStyleColor(ImGuiCol_Text, lit);
  }
  const bool was_clicked = ImGui::Button(title, to_im({width, 0.0}));
  if (is_on) ImGui::PopStyleColor(4);
  return was_clicked;
}

Bounds list_row(int id, double height, bool is_selected, bool& was_clicked) {
  const Vec2 corner = from_im(ImGui::GetCursorScreenPos());
  const Vec2 size{ImGui::GetContentRegionAvail().x, height};
  ImGui::PushID(id);
  was_clicked =
      ImGui::Selectable("", is_selected, ImGuiSelectableFlags_DontClosePopups, to_im(size));
  ImGui::PopID();
  return {corner, corner + size};
}

bool icon_button(const char* id, Icon icon, bool is_lit) {
  constexpr double kWidth = 34.0;
  ImGui::PushID(id);
  const bool was_clicked = choice("", is_lit, kSky, kWidth);
  ImGui::PopID();
  draw_icon(*ImGui::GetWindowDrawList(),
            mix(from_im(ImGui::GetItemRectMin()), from_im(ImGui::GetItemRectMax()), 0.5), icon,
            is_lit ? kSky : kText);
  return was_clicked;
}

bool is_command(sf::Keyboard::Key key, Chord chord) {
  return are_keys_free() && ImGui::GetIO().KeyCtrl == (chord == Chord::kWithCtrl) &&
         ImGui::IsKeyPressed(imgui_key(key), chord == Chord::kRepeating);
}

bool is_held(sf::Keyboard::Key key) {
  return are_keys_free() && !ImGui::GetIO().KeyCtrl && ImGui::IsKeyDown(imgui_key(key));
}

}  // namespace fourway::gui
