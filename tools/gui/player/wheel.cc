#include "tools/gui/player/wheel.h"

#include <SFML/Window/Joystick.hpp>
#include <algorithm>
#include <cmath>

#include "tools/gui/toolkit/widgets.h"

namespace fourway::gui {
namespace {

using Key = sf::Keyboard;

/// A stick trembles, so it has a dead middle and moves in steps. Each step is an entry in the log.
double stick(sf::Joystick::Axis axis) {
  constexpr double kDeadFraction = 0.12;
  constexpr double kSteps = 16.0;
  for (unsigned pad = 0; pad < sf::Joystick::Count; ++pad) {
    if (!sf::Joystick::isConnected(pad)) continue;
    // Left and forward read as negative, up to 100.
    const double share = -sf::Joystick::getAxisPosition(pad, axis) / 100.0;
    if (std::abs(share) > kDeadFraction) return std::round(share * kSteps) / kSteps;
  }
  return 0.0;
}

double either(Key::Key arrow, Key::Key letter) {
  return is_held(arrow) || is_held(letter) ? 1.0 : 0.0;
}

sim::HandControls read_controls() {
  return {
      std::clamp(either(Key::Left, Key::A) - either(Key::Right, Key::D) + stick(sf::Joystick::X),
                 -1.0, 1.0),
      std::clamp(either(Key::Up, Key::W) - either(Key::Down, Key::S) + stick(sf::Joystick::Y), -1.0,
                 1.0)};
}

}  // namespace

void drive_by_hand(Player& player) {
  const std::optional<sim::intervention::Drive> hand = player.timeline().hand();
  if (!hand || !player.is_playing()) return;
  const sim::HandControls controls = read_controls();
  // An earlier drive is watched as it was, until the user touches the controls.
  const bool is_watching =
      player.timeline().now() < player.timeline().length() && controls == sim::HandControls{};
  if (!is_watching && controls != hand->controls)
    player.intervene(sim::intervention::Drive{hand->body, controls});
}

void toggle_wheel(Player& player, sim::BodyId car) {
  if (const std::optional<sim::intervention::Drive> hand = player.timeline().hand()) {
    player.intervene(sim::intervention::LetGo{hand->body});
  } else if (player.intervene(sim::intervention::Drive{car, {}})) {
    player.set_pace(std::min(player.pace(), Player::kRealTime));
  }
}

}  // namespace fourway::gui
