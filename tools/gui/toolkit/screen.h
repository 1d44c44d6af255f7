#pragma once

#include <functional>
#include <span>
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

/// Gets four bytes for each pixel, row by row from the top. Returns whether it wants another.
using TakePicture = std::function<bool(std::span<const std::uint8_t> rgba, std::uint32_t width)>;

/// Without a window, so the pictures may be larger than the display.
void draw_off_screen(const Looks& looks, const DrawFrame& draw, const TakePicture& take);

}  // namespace fourway::gui
