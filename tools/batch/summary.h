#pragma once

#include "tools/batch/digest.h"

namespace fourway::tools {

/// Writes `summary.json`, `summary.csv`, `junit.xml`, `index.html` and `logs/`.
void write_summaries(const Digest& digest, const Store& store);

/// For a person to read, and a Markdown table as it stands.
std::string to_table(const Digest& digest);

}  // namespace fourway::tools
