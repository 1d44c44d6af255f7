#pragma once

#include <functional>
#include <memory>

#include "tools/gui/toolkit/looks.h"
#include "tools/run/timeline.h"

namespace fourway::gui {

struct PlayRequest {
  /// Its scenario may be a log. With neither that nor a map, the window asks what to play.
  tools::RunRequest run;
  /// With this, the window opens paused there.
  std::optional<double> at_s;
  std::optional<std::string> screenshot;
  Looks looks;
  /// Whether the caller writes a log once the window has closed, so that closing loses nothing.
  bool is_recorded = false;
};

/// What the window needs of the program that shows it.
struct Host {
  std::function<void(const std::string&)> remark;
  std::function<bool()> wants_to_close;
  /// Called after each tick that is played for the first time.
  std::function<void(const tools::Session&)> after_tick;
};

/// Shows the window until it is closed, or takes the screenshot. Returns the run that was last in
/// it. Throws DeviceError if there is no display.
std::unique_ptr<tools::Timeline> play(const PlayRequest& request, const Host& host);

}  // namespace fourway::gui
