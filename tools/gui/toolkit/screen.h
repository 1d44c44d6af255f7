#pragma once

#include <functional>
#include <string>

#include "tools/gui/toolkit/looks.h"

namespace fourway::gui {

struct FrameResult {
  std::string title;
  /// Whether the picture changes by itself, so that the next frame should not wait for the user.
  bool is_busy = false;
  bool wants_to_close = false;
  /// If set, the window's close button calls this instead of closing it.
  std::function<void()> ask_to_close{};
};

/// Lays out one frame with Dear ImGui.
using DrawFrame = std::function<FrameResult()>;

/// Until it is closed. Throws DeviceError if there is no display.
void show_window(const Looks& looks, const DrawFrame& draw);

/// The bytes of a PNG file, drawn off screen, so it may be larger than the display.
std::string take_screenshot(const Looks& looks, const DrawFrame& draw);

}  // namespace fourway::gui
