#include "hal/protocol/framing.h"

#include <algorithm>
#include <charconv>

namespace fourway::hal {

std::optional<std::string> take_frame(std::string& buffer,
                                      FrameStart (*measure)(std::string_view)) {
  std::size_t first_open = buffer.size();
  for (std::size_t start = 0; start < buffer.size(); ++start) {
    const FrameStart found = measure(std::string_view(buffer).substr(start));
    if (found.kind == FrameStart::Kind::kTooShortToTell) first_open = std::min(first_open, start);
    if (found.kind != FrameStart::Kind::kFrame) continue;
    std::string frame = buffer.substr(start, found.size);
    buffer.erase(0, start + found.size);
    return frame;
  }
  buffer.erase(0, first_open);
  return std::nullopt;
}

std::optional<std::string> take_line(std::string& buffer, std::size_t longest) {
  for (std::size_t end = 0; (end = buffer.find_first_of("\r\n")) != std::string::npos;) {
    std::string line = buffer.substr(0, end);
    buffer.erase(0, end + 1);
    if (!line.empty() && line.size() <= longest) return line;
  }
  // Enough is kept for the line to be too long still when its end comes.
  buffer.resize(std::min(buffer.size(), longest + 1));
  return std::nullopt;
}

std::optional<std::uint32_t> parse_hex(std::string_view text) {
  std::uint32_t value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value, 16);
  return error == std::errc{} && stop == text.data() + text.size() ? std::optional(value)
                                                                   : std::nullopt;
}

}  // namespace fourway::hal
