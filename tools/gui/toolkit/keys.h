#pragma once

#include <imgui.h>

#include <SFML/Window/Keyboard.hpp>

namespace fourway::gui {

// Dear ImGui 1.86, which Debian 12 has, counts keys as the toolkit does. Later ones have their own
// names for them.

/// What to ask Dear ImGui about a key by.
ImGuiKey imgui_key(sf::Keyboard::Key key);
void set_up_keys(ImGuiIO& io);
void feed_key(ImGuiIO& io, sf::Keyboard::Key key, bool is_down);

}  // namespace fourway::gui
