#include "tools/gui/toolkit/display.h"

#include <X11/Xlib.h>

#include <cstdlib>
#include <memory>

#include "common/text/errors.h"
#include "common/text/words.h"

namespace fourway::gui {

void on_lost_display(const std::function<void()>& handle) {
  // Xlib's handler is a plain function, which can reach nothing but a static.
  static std::function<void()> kept;
  kept = handle;
  const auto call = [](Display* /*lost*/) {
    kept();
    return 0;
  };
  XSetIOErrorHandler(kept ? +call : nullptr);
}

Desktop check_display() {
  constexpr double kUsualDpi = 96.0;
  // It stays open, because a server that loses its last client starts over, and refuses the next.
  static const std::unique_ptr<Display, int (*)(Display*)> display(XOpenDisplay(nullptr),
                                                                   XCloseDisplay);
  if (!display) {
    const char* const name = std::getenv("DISPLAY");
    throw DeviceError(
        (name == nullptr || *name == '\0' ? "there is no display"
                                          : "cannot open the display " + quote(name)) +
        "; 'fourway run' needs none, and 'xvfb-run fourway play --screenshot F.png' makes its own");
  }
  int unused = 0;
  if (XQueryExtension(display.get(), "GLX", &unused, &unused, &unused) == 0)
    throw DeviceError("the display has no OpenGL (the GLX extension), which the window needs");
  const char* const dpi = XGetDefault(display.get(), "Xft", "dpi");
  Screen* const screen = XDefaultScreenOfDisplay(display.get());
  return {parse_number(dpi == nullptr ? "" : trim(dpi)).value_or(kUsualDpi) / kUsualDpi,
          static_cast<unsigned>(XWidthOfScreen(screen)),
          static_cast<unsigned>(XHeightOfScreen(screen))};
}

}  // namespace fourway::gui
