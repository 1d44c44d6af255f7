#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace fourway::tools {

/// The bytes of a PNG file. `rgba` holds four bytes for each pixel, row by row from the top; the
/// picture is opaque, whatever the fourth says.
std::string to_png(std::span<const std::uint8_t> rgba, std::uint32_t width);

}  // namespace fourway::tools
