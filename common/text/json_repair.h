#pragma once

#include <string>
#include <string_view>

namespace fourway {

/// Fixes what people and their editors do to JSON, where it can mean only one thing: a comma before
/// a closing bracket, typographic quotes, and single back-slashes in a path. Valid JSON comes back
/// as it was, and every line keeps its number.
std::string repair_json(std::string_view text);

}  // namespace fourway
