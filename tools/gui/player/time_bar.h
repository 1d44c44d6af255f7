#pragma once

#include "tools/gui/player/player.h"

namespace fourway::gui {

/// The transport buttons, the pace and the timeline, with their keys.
class TimeBar {
 public:
  void show(const Bounds& place, Player& player);

 private:
  void show_timeline(Player& player, double width);

  /// The time at the right end. It stays put while the timeline is being dragged.
  Tick extent_ = 1;
};

}  // namespace fourway::gui
