#include "tools/gui/player/play.h"
#include "tools/gui/player/watch.h"
#include "tools/gui/toolkit/display.h"

namespace fourway::gui {

// Stands in for the rest of this folder in a build without SFML and Dear ImGui.

namespace {

[[noreturn]] void fail() {
  throw DeviceError("this build has no window; configure it with -DFOURWAY_WITH_WINDOW=ON");
}

}  // namespace

std::unique_ptr<tools::Timeline> play(const PlayRequest& /*request*/, const Host& /*host*/) {
  fail();
}

void watch(const tools::LiveView& /*view*/, const std::string& /*title*/, const Looks& /*looks*/,
           const std::function<bool()>& /*is_over*/) {
  fail();
}

void on_lost_display(const std::function<void()>& /*handle*/) {}

}  // namespace fourway::gui
