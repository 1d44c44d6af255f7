#pragma once

#include <functional>

namespace fourway::gui {

struct Desktop {
  /// Dots per inch, as a multiple of 96.
  double scale = 1.0;
  /// In pixels. SFML 2.5 swaps the two on some servers.
  unsigned width = 0;
  unsigned height = 0;
};

/// Throws DeviceError if there is no display or it has no OpenGL, where SFML itself would abort.
Desktop check_display();

/// Has `handle` called if the X server goes away, which otherwise ends the process on the spot. It
/// must not return. An empty one takes that back.
void on_lost_display(const std::function<void()>& handle);

}  // namespace fourway::gui
