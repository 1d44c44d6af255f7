#pragma once

#include <string>

namespace fourway::tools {

/// The first `count` bytes of a file, or all of a shorter one. Empty if it cannot be read or is no
/// regular file, since a pipe can be read only once.
std::string start_of_file(const std::string& path, std::size_t count);

}  // namespace fourway::tools
