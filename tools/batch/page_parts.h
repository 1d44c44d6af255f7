#pragma once

#include <string>
#include <string_view>

namespace fourway::tools {

// What the pages of a batch and a search share. All arguments are HTML already.

/// Up to and including the heading, with the style sheet.
std::string page_head(std::string_view title);
/// `style` is "good", "fair", "bad" or empty.
std::string tile(std::string_view label, std::string_view value, std::string_view style);
std::string table(std::string_view heads, std::string_view rows);

}  // namespace fourway::tools
