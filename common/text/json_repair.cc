#include "common/text/json_repair.h"

#include <algorithm>

namespace fourway {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// The length of the double quote that starts `text`, or 0.
std::size_t quote_length(std::string_view text) {
  for (const std::string_view mark : {"\"", "“", "”", "„"}) {
    if (text.starts_with(mark)) return mark.size();
  }
  return 0;
}

bool starts_with_escape(std::string_view text) {
  constexpr std::size_t kHexDigits = 4;
  if (text.size() < 2) return false;
  if (text[1] != 'u') return std::string_view("\"\\/bfnrt").find(text[1]) != kNowhere;
  const std::string_view digits = text.substr(2, kHexDigits);
  return digits.size() == kHexDigits &&
         digits.find_first_not_of("0123456789abcdefABCDEF") == kNowhere;
}

/// Moves the string that starts `text` to `json`. One that opens with a plain quote may hold
/// typographic ones.
void take_string(std::string_view& text, std::string& json) {
  const bool is_plain = text.front() == '"';
  text.remove_prefix(quote_length(text));
  std::size_t end = 0;
  bool has_stray_slash = false;
  while (end < text.size() && (is_plain ? text[end] != '"' : quote_length(text.substr(end)) == 0)) {
    const bool is_escape = text[end] == '\\' && starts_with_escape(text.substr(end));
    has_stray_slash = has_stray_slash || (text[end] == '\\' && !is_escape);
    end += is_escape ? 2 : 1;
  }
  json += '"';
  for (std::size_t i = 0; i < end; ++i) {
    json += text[i];
    if (has_stray_slash && text[i] == '\\' && text.substr(i + 1, 1) != "\"") json += '\\';
  }
  if (end < text.size()) json += '"';
  text.remove_prefix(end + quote_length(text.substr(end)));
}

/// The length of the blank or comment that starts `text`, or 0.
std::size_t filler_length(std::string_view text) {
  if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
  if (text.starts_with("/*")) return std::min(text.find("*/", 2), text.size() - 2) + 2;
  return std::string_view(" \t\n\r").find(text.front()) != kNowhere ? 1 : 0;
}

}  // namespace

std::string repair_json(std::string_view text) {
  std::string json;
  json.reserve(text.size());
  char last = ',';
  // Of the last token, if that is a comma after a value.
  std::size_t comma_at = kNowhere;
  while (!text.empty()) {
    if (const std::size_t length = filler_length(text); length > 0) {
      json += text.substr(0, length);
      text.remove_prefix(length);
      continue;
    }
    const char next = text.front();
    if ((next == '}' || next == ']') && comma_at != kNowhere) json[comma_at] = ' ';
    const bool follows_value = std::string_view(",:[{").find(last) == kNowhere;
    comma_at = next == ',' && follows_value ? json.size() : kNowhere;
    last = next;
    if (quote_length(text) > 0) {
      take_string(text, json);
    } else {
      json += next;
      text.remove_prefix(1);
    }
  }
  return json;
}

}  // namespace fourway
