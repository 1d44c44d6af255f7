#pragma once

#include <string>
#include <string_view>

namespace fourway::tools {

namespace mcap {
inline constexpr std::string_view kMagic{"\x89MCAP0\r\n"};
}  // namespace mcap

/// Whether the file starts as a log does, or is named as one.
bool looks_like_log(const std::string& path);

}  // namespace fourway::tools
