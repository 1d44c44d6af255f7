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
  /// It runs from `at_s` to `until_s` or the end of the run, at `pace` times real time.
  std::optional<std::string> video;
  std::optional<double> until_s;
  double pace = 1.0;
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

/// Shows the window until it is closed, or takes the screenshot or the video. Returns the run that
/// was last in it. Throws DeviceError if there is no display.
std::unique_ptr<tools::Timeline> play(const PlayRequest& request, const Host& host);

}  // namespace fourway::gui
