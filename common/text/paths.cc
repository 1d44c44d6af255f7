#include "common/text/paths.h"

#include <cstdlib>

namespace fourway {

std::string with_home(std::string_view path) {
  const char* const home = std::getenv("HOME");
  if (home == nullptr || !path.starts_with("~/")) return std::string(path);
  return home + std::string(path.substr(1));
}

std::filesystem::path resolve_path(const std::filesystem::path& folder, std::string_view path) {
  if (std::error_code error; std::filesystem::exists(folder / path, error)) return folder / path;
  // JSON reads "maps\town.rndf" with a tab in it.
  constexpr std::string_view kEscaped = "\b\f\n\r\t";
  constexpr std::string_view kLetters = "bfnrt";
  std::string plain;
  for (const char letter : path) {
    const std::size_t escape = kEscaped.find(letter);
    plain += letter == '\\' || escape != std::string_view::npos ? '/' : letter;
    if (escape != std::string_view::npos) plain += kLetters[escape];
  }
  return folder / with_home(plain);
}

}  // namespace fourway
