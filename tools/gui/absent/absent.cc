#include "tools/gui/play.h"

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

}  // namespace fourway::gui
