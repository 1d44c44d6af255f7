#pragma once

#include "tools/batch/digest.h"

namespace fourway::tools {

/// Writes the report: one HTML file that needs no other, and no script.
void write_page(const Digest& digest, const std::string& path);

}  // namespace fourway::tools
