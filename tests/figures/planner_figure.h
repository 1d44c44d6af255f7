#pragma once

#include <string>

namespace fourway::test {

/// An SVG of one real plan: from above, and in the plane of distance and time.
std::string draw_planner_figure();

}  // namespace fourway::test
