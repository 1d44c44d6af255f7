#include "common/text/escape.h"

#include "common/text/decode.h"
#include "common/text/words.h"

namespace fourway {

std::string printable(std::string_view text) {
  std::string clean;
  while (!text.empty()) {
    const std::size_t length = utf8_sequence_length(text);
    const std::string_view character = text.substr(0, length);
    const bool is_control = character < " " || character == "\x7F" ||
                            (character >= "\xC2\x80" && character <= "\xC2\x9F");
    // XML forbids U+FFFE and U+FFFF.
    const bool is_reserved = character == "\xEF\xBF\xBE" || character == "\xEF\xBF\xBF";
    clean += is_control || is_reserved ? "?" : character;
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return clean;
}

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char character : printable(text)) {
    if (std::string_view("&<>\"'").find(character) == std::string_view::npos) {
      escaped += character;
    } else {
      escaped += "&#" + std::to_string(static_cast<int>(character)) + ";";
    }
  }
  return escaped;
}

std::string escape_csv(std::string_view text) {
  std::string field = printable(text);
  if (field.find_first_of("=+-@") == field.find_first_not_of(' ') && !trim(field).empty())
    field.insert(0, "'");
  if (field.find_first_of("\",;") == std::string::npos) return field;
  std::string quoted = "\"";
  for (const char character : field) quoted.append(character == '"' ? 2 : 1, character);
  return quoted + '"';
}

}  // namespace fourway
