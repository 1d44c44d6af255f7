#pragma once

#include <functional>

#include "tools/gui/toolkit/looks.h"
#include "tools/session/live_view.h"

namespace fourway::gui {

/// Shows a drive as its own stack sees it, until the window is closed or `is_over`. Throws
/// DeviceError if there is no display.
void watch(const tools::LiveView& view, const std::string& title, const Looks& looks,
           const std::function<bool()>& is_over);

}  // namespace fourway::gui
