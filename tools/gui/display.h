#pragma once

namespace fourway::gui {

/// Returns the display's dots per inch as a multiple of 96. Throws DeviceError if there is no
/// display or it has no OpenGL, where SFML itself would abort.
double check_display();

}  // namespace fourway::gui
