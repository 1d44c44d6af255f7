#pragma once

#include <string>
#include <utility>
#include <vector>

#include "common/maps/rndf/rndf.h"

namespace fourway {

/// The waypoints that lie so far from the rest of their lane, perimeter or spot that a digit is
/// likely to be wrong: the line of each, and a message.
std::vector<std::pair<int, std::string>> find_stray_waypoints(const Rndf::Run& run, bool is_closed);

}  // namespace fourway
