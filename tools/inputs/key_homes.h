#pragma once

#include <string>
#include <vector>

#include "tools/inputs/library.h"

namespace fourway::tools {

/// The places where scenarios and profiles have a key of this name, as `--set` would write them.
std::vector<std::string> homes_of_key(const std::string& key, const Library& library);

}  // namespace fourway::tools
