#pragma once

#include "tools/session/session.h"

namespace fourway::tools {

/// The road round our car, north up, drawn without a display. It has the lines of another driver's
/// sketch, but no text.
ColourImage draw_top_view(const Session& session, int side_px, double side_m);

}  // namespace fourway::tools
