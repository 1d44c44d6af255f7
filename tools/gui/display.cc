#include "tools/gui/display.h"

#include <X11/Xlib.h>

#include <cstdlib>
#include <memory>

#include "common/text/errors.h"
#include "common/text/words.h"

namespace fourway::gui {

double check_display() {
  constexpr double kUsualDpi = 96.0;
  const std::unique_ptr<Display, int (*)(Display*)> display(XOpenDisplay(nullptr), XCloseDisplay);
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
  return parse_number(dpi == nullptr ? "" : trim(dpi)).value_or(kUsualDpi) / kUsualDpi;
}

}  // namespace fourway::gui
