#pragma once

#include <SFML/Window/Keyboard.hpp>
#include <string>
#include <string_view>

#include "common/math/polygon.h"
#include "tools/gui/toolkit/theme.h"

namespace fourway::gui {

// Places on the screen are in points, from its top left corner.

inline ImVec2 to_im(Vec2 point) {
  return {static_cast<float>(point.x), static_cast<float>(point.y)};
}
inline Vec2 from_im(ImVec2 point) { return {point.x, point.y}; }
inline Vec2 pointer() { return from_im(ImGui::GetIO().MousePos); }

/// The parts of the window.
struct Layout {
  static Layout of_window(bool has_time_bar);

  Bounds top_bar;
  Bounds side_bar;
  Bounds time_bar;
  Bounds scene;
};

/// A part of the window without a frame, for as long as it lives.
class Panel {
 public:
  Panel(const char* id, const Bounds& place, Vec2 padding, ImGuiWindowFlags flags = 0);
  Panel(const Panel&) = delete;
  Panel(Panel&&) = delete;
  Panel& operator=(const Panel&) = delete;
  Panel& operator=(Panel&&) = delete;
  ~Panel() { ImGui::End(); }
};

/// Users' text stays text in all of these: it is never a format or an id.
void label(std::string_view text, Colour colour = kText, Font face = Font::kBody);
void paragraph(std::string_view text, Colour colour = kText, Font face = Font::kBody);
/// On the same line as the last item, against the right edge.
void label_at_right(std::string_view text, Colour colour = kText, Font face = Font::kBody);
/// Shown while the pointer rests on the last item.
void hint(std::string_view text);
[[nodiscard]] Vec2 size_of(std::string_view text, Font face);
/// Cut short, with an ellipsis, to fit.
std::string fitted(std::string_view text, double width, Font face);
void draw_text(ImDrawList& list, Vec2 top_left, std::string_view text, Colour colour, Font face);
/// Text on a rounded plate. `anchor` is the fraction of its size that lies left of and above `at`.
void draw_tag(ImDrawList& list, Vec2 at, Vec2 anchor, std::string_view text, Colour ink,
              Colour plate, Font face = Font::kSmall);

/// A button that is lit while `is_on`.
bool choice(const char* title, bool is_on, Colour lit = kSky, double width = 0.0);
/// A line of a list, which can be clicked. Returns its place, on which to draw.
Bounds list_row(int id, double height, bool is_selected, bool& was_clicked);

enum class Icon : std::uint8_t { kPlay, kPause, kStep, kStepBack, kStart };
bool icon_button(const char* id, Icon icon, bool is_lit = false);

enum class Chord : std::uint8_t { kPlain, kRepeating, kWithCtrl };
/// Whether a key has just gone down as a command: not into a text field or a dialog, and with Ctrl
/// only if that is asked for.
bool is_command(sf::Keyboard::Key key, Chord chord = Chord::kPlain);
bool is_held(sf::Keyboard::Key key);

}  // namespace fourway::gui
