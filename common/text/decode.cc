#include "common/text/decode.h"

#include <algorithm>
#include <optional>

#include "common/text/errors.h"

namespace fourway {
namespace {

enum class ByteOrder { kLittle, kBig };

constexpr char32_t kReplacement = 0xFFFD;
/// What Windows-1252 has at 0x80 to 0x9F. Everywhere else it equals Unicode.
constexpr std::u32string_view kWindowsExtras =
    U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

unsigned byte_at(std::string_view text, std::size_t index) {
  return static_cast<unsigned char>(text[index]);
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned tail = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xFF80U >> tail) | (code >> (6U * tail)));
  for (unsigned i = tail; i-- > 0;) {
    text += static_cast<char>(0x80U | ((code >> (6U * i)) & 0x3FU));
  }
}

/// Our formats all start with an ASCII character, whose other byte in UTF-16 is zero.
std::optional<ByteOrder> utf16_order(std::string_view bytes) {
  if (bytes.size() < 2) return std::nullopt;
  if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) return ByteOrder::kLittle;
  if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) return ByteOrder::kBig;
  return std::nullopt;
}

std::string from_utf16(std::string_view bytes, ByteOrder order) {
  const auto unit_at = [&](std::size_t at) -> char32_t {
    const std::size_t high = order == ByteOrder::kBig ? 0 : 1;
    return at + 1 < bytes.size() ? byte_at(bytes, at + high) << 8U | byte_at(bytes, at + 1 - high)
                                 : kReplacement;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unit_at(at);
    if ((code & 0xFC00U) == 0xD800 && (unit_at(at + 2) & 0xFC00U) == 0xDC00) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit_at(at) & 0x3FFU);
    } else if ((code & 0xF800U) == 0xD800) {
      code = kReplacement;
    }
    append_utf8(text, code);
  }
  return text;
}

std::string from_bytes(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t length = utf8_sequence_length(bytes);
    if (length > 0) {
      text += bytes.substr(0, length);
    } else {
      const unsigned byte = byte_at(bytes, 0);
      append_utf8(text, byte < 0xA0 ? kWindowsExtras[byte - 0x80] : byte);
    }
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

std::string normalise(std::string_view text) {
  struct Swap {
    std::string_view from;
    std::string_view to;
  };
  // Line ends, the byte-order mark, the no-break space and DOS's end-of-file character.
  constexpr Swap kSwaps[] = {{"\r\r\n", "\n"},     {"\r\n", "\n"},    {"\r", "\n"},
                             {"\xEF\xBB\xBF", ""}, {"\xC2\xA0", " "}, {"\x1A", ""}};
  std::string plain;
  while (!text.empty()) {
    Swap swap{text.substr(0, 1), text.substr(0, 1)};
    for (const Swap& candidate : kSwaps) {
      if (text.front() == candidate.from.front() && text.starts_with(candidate.from)) {
        swap = candidate;
        break;
      }
    }
    plain += swap.to;
    text.remove_prefix(swap.from.size());
  }
  return plain;
}

}  // namespace

std::size_t utf8_sequence_length(std::string_view text) {
  const unsigned lead = byte_at(text, 0);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (text.size() < length) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte_at(text, i) & 0xC0U) != 0x80) return 0;
    code = code << 6U | (byte_at(text, i) & 0x3FU);
  }
  const bool is_overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  return is_overlong || is_surrogate || code > 0x10FFFF ? 0 : length;
}

std::string decode_text(std::string_view bytes, std::string_view file_name) {
  const std::optional<ByteOrder> order = utf16_order(bytes);
  std::string text = normalise(order ? from_utf16(bytes, *order) : from_bytes(bytes));
  if (text.find('\0') != std::string::npos) {
    throw InputError(
        located(file_name, 0, "holds zero bytes, so it is not text; save it as UTF-8 or UTF-16"));
  }
  return text;
}

}  // namespace fourway
