#pragma once

#include <string>

#include "tools/gui/toolkit/widgets.h"

namespace fourway::gui {

// The parts that dialogs are made of.

inline constexpr float kDialogButtonWidth = 90.0F;

/// If it returns true, the caller ends with `ImGui::EndPopup`.
bool begin_dialog(const char* id, bool wants_to_open, std::string_view title, float width);
/// Unlike `is_command`, also while a text field has the keyboard.
bool was_pressed(sf::Keyboard::Key key);
/// A line of text that has the keyboard whenever nothing else has. Returns whether it has changed.
bool main_field(const char* placeholder, std::string& text);
void show_error(const std::string& error);
/// Shows the last line of a dialog. Returns whether the user has confirmed.
bool confirm(const char* title);

}  // namespace fourway::gui
