#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace fourway {

/// Writes indented JSON in the order given, with numbers rounded to a stated number of decimals.
class JsonWriter {
 public:
  enum class Layout : std::uint8_t { kIndented, kOneLine };

  explicit JsonWriter(Layout layout = Layout::kIndented) : layout_(layout) {}

  JsonWriter& key(std::string_view name);
  JsonWriter& begin_object() { return open('{'); }
  JsonWriter& end_object() { return close('}'); }
  JsonWriter& begin_array() { return open('['); }
  JsonWriter& end_array() { return close(']'); }

  JsonWriter& text(std::string_view value);
  /// As an array.
  JsonWriter& texts(std::span<const std::string> values);
  /// Writes null for NaN and infinity, which JSON lacks.
  JsonWriter& number(double value, int decimals);
  JsonWriter& boolean(bool value) { return literal(value ? "true" : "false"); }
  JsonWriter& integer(std::integral auto value) { return literal(std::to_string(value)); }

  /// The document so far, with a final line end.
  [[nodiscard]] std::string str() const { return text_ + '\n'; }

 private:
  JsonWriter& literal(std::string_view token);
  JsonWriter& open(char bracket);
  JsonWriter& close(char bracket);
  void start_line();

  Layout layout_;
  std::string text_;
  std::size_t depth_ = 0;
  bool is_first_ = true;
  bool follows_key_ = false;
};

/// A number with fixed decimals that is never "-0.00".
std::string fixed(double value, int decimals);

}  // namespace fourway
