#pragma once

#include <string>
#include <string_view>

namespace fourway {

/// Valid UTF-8 without control characters: whatever is neither becomes a question mark.
std::string printable(std::string_view text);

/// Text that stays text inside an XML element or attribute.
std::string escape_xml(std::string_view text);

/// A field of a CSV file that a spreadsheet will not take for a formula.
std::string escape_csv(std::string_view text);

}  // namespace fourway
