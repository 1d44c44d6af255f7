#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace fourway {

std::string_view trim(std::string_view text);
std::string to_lower(std::string_view text);
/// The parts between separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);
std::vector<std::string_view> split_words(std::string_view text);
std::string join(std::span<const std::string> parts, std::string_view separator);

/// The whole of `text` as a number, whatever the locale. NaN and infinity are not numbers.
std::optional<double> parse_number(std::string_view text);
std::optional<std::int64_t> parse_integer(std::string_view text);

/// The choice that `word` is most likely a misspelling of, if any is near enough.
std::optional<std::string> nearest_word(std::string_view word,
                                        std::span<const std::string> choices);

/// "did you mean 'x'?", or else a list of the choices.
std::string suggest(std::string_view word, std::span<const std::string> choices);

}  // namespace fourway
