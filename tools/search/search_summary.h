#pragma once

#include "tools/search/exhibits.h"

namespace fourway::tools {

/// The command that shows a kind, from the search's folder.
std::string command_to_see(const Group& kind, const Exhibit& exhibit);

/// Replaces `summary.json`, the page and `finds/`. There is one of `exhibits` for each kind.
void write_summaries(const Survey& survey, std::span<const Exhibit> exhibits,
                     const SearchFolder& folder);

// In search_page.cc.
std::string to_page(const Survey& survey, std::span<const Exhibit> exhibits);

}  // namespace fourway::tools
