#pragma once

#include "tools/gui/player/player.h"

namespace fourway::gui {

/// Turns the keyboard and a gamepad into the controls of the car that the user has taken.
void drive_by_hand(Player& player);

/// Takes a car's wheel, or lets go of the one that is held.
void toggle_wheel(Player& player, sim::BodyId car);

}  // namespace fourway::gui
