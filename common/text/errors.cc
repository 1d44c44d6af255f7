#include "common/text/errors.h"

#include <fmt/core.h>

#include "common/text/escape.h"

namespace fourway {

std::string located(std::string_view file, int line, std::string_view message) {
  if (line == 0) return fmt::format("{}: {}", file, message);
  return fmt::format("{}:{}: {}", file, line, message);
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongestBytes = 60;
  return fmt::format("'{}{}'", printable(text.substr(0, kLongestBytes)),
                     text.size() > kLongestBytes ? "..." : "");
}

}  // namespace fourway
