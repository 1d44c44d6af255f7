#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace fourway {

/// With a leading `~/` replaced, as a shell would have done.
std::string with_home(std::string_view path);

/// What a user's path names, seen from `folder`. Unless a file has just that name, `~` is the home
/// folder and a back-slash separates folders.
std::filesystem::path resolve_path(const std::filesystem::path& folder, std::string_view path);

}  // namespace fourway
