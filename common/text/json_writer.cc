#include "common/text/json_writer.h"

#include <fmt/core.h>

#include <cmath>

#include "common/text/escape.h"

namespace fourway {

std::string fixed(double value, int decimals) {
  std::string digits = fmt::format("{:.{}f}", value, decimals);
  if (digits[0] == '-' && digits.find_first_not_of("-0.") == std::string::npos) digits.erase(0, 1);
  return digits;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  text(name);
  text_ += ": ";
  follows_key_ = true;
  return *this;
}

JsonWriter& JsonWriter::text(std::string_view value) {
  std::string token = "\"";
  for (const char character : printable(value)) {
    if (character == '"' || character == '\\') token += '\\';
    token += character;
  }
  return literal(token + '"');
}

JsonWriter& JsonWriter::texts(std::span<const std::string> values) {
  begin_array();
  for (const std::string& value : values) text(value);
  return end_array();
}

JsonWriter& JsonWriter::number(double value, int decimals) {
  return literal(std::isfinite(value) ? fixed(value, decimals) : "null");
}

JsonWriter& JsonWriter::literal(std::string_view token) {
  if (!follows_key_ && depth_ > 0) {
    if (!is_first_) text_ += ',';
    start_line();
  }
  text_ += token;
  is_first_ = follows_key_ = false;
  return *this;
}

JsonWriter& JsonWriter::open(char bracket) {
  literal({&bracket, 1});
  ++depth_;
  is_first_ = true;
  return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
  --depth_;
  if (!is_first_) start_line();
  text_ += bracket;
  is_first_ = false;
  return *this;
}

void JsonWriter::start_line() {
  if (layout_ == Layout::kOneLine) return;
  text_ += '\n';
  text_.append(2 * depth_, ' ');
}

}  // namespace fourway
