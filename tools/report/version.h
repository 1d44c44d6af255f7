#pragma once

#include <string_view>

namespace fourway::tools {

std::string_view version();

}  // namespace fourway::tools
