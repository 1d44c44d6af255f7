#pragma once

#include "tools/gui/player/player.h"

namespace fourway::gui {

/// The car's mind, the officials' switch, the plots, and tabs for the score, layers and faults.
class SideBar {
 public:
  /// Returns whether the user has jumped to a violation.
  bool show(const Bounds& place, Player& player, const Sight& sight, Looks& looks);

 private:
  enum class Tab : std::uint8_t { kScore, kLayerList, kFaults };

  Tab tab_ = Tab::kScore;
};

}  // namespace fourway::gui
