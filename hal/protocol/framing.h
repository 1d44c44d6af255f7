#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fourway::hal {

// Cutting streams into messages. Each function takes what it has dealt with off the front of the
// buffer, so the result does not depend on how the bytes arrived.

/// What some bytes begin with.
struct FrameStart {
  enum class Kind : std::uint8_t { kNoFrame, kTooShortToTell, kFrame };
  Kind kind = Kind::kNoFrame;
  std::size_t size = 0;
};

/// The first whole frame. A false start that claims a great length does not hold up the good frames
/// behind it.
std::optional<std::string> take_frame(std::string& buffer, FrameStart (*measure)(std::string_view));

/// The first line that is not empty, without its CR or LF. One of over `longest` bytes is dropped.
std::optional<std::string> take_line(std::string& buffer, std::size_t longest);

/// The whole of `text` as an unsigned hexadecimal number, in either case.
std::optional<std::uint32_t> parse_hex(std::string_view text);

constexpr unsigned byte_at(std::string_view bytes, std::size_t index) {
  return static_cast<unsigned char>(bytes[index]);
}
/// Sixteen bits, little-endian.
constexpr unsigned word_at(std::string_view bytes, std::size_t index) {
  return byte_at(bytes, index) | byte_at(bytes, index + 1) << 8U;
}
/// Sixteen bits, big-endian.
constexpr unsigned big_word_at(std::string_view bytes, std::size_t index) {
  return byte_at(bytes, index) << 8U | byte_at(bytes, index + 1);
}

/// The low byte of each value.
template <typename... Values>
std::string bytes_of(Values... values) {
  return {static_cast<char>(values)...};
}

}  // namespace fourway::hal
