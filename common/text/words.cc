#include "common/text/words.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace fourway {
namespace {

constexpr std::string_view kBlanks = " \t\n\v\f";

template <typename Number>
std::optional<Number> parse_whole(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

/// Levenshtein's distance.
std::size_t edits_between(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(kBlanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlanks) - first + 1);
}

std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (true) {
    const std::size_t end = text.find(separator);
    parts.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return parts;
    text.remove_prefix(end + 1);
  }
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size()))) {
    words.push_back(text.substr(0, text.find_first_of(kBlanks)));
  }
  return words;
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
  std::string joined;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) joined += separator;
    joined += parts[i];
  }
  return joined;
}

std::optional<double> parse_number(std::string_view text) {
  const std::optional<double> value = parse_whole<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return parse_whole<std::int64_t>(text);
}

std::optional<std::string> nearest_word(std::string_view word,
                                        std::span<const std::string> choices) {
  constexpr std::size_t kLongestWord = 100;
  constexpr std::size_t kShortestStem = 3;
  const std::string typed = to_lower(word.substr(0, kLongestWord));
  std::optional<std::string> nearest;
  std::size_t fewest = kLongestWord;
  for (const std::string& choice : choices) {
    const std::size_t edits = edits_between(typed, to_lower(choice));
    // A key without its unit is as likely as a slip of the finger.
    const bool is_stem = typed.size() >= kShortestStem && choice.starts_with(typed);
    if ((is_stem || edits <= 1 + choice.size() / 4) && edits < fewest) {
      fewest = edits;
      nearest = choice;
    }
  }
  return nearest;
}

std::string suggest(std::string_view word, std::span<const std::string> choices) {
  if (const auto nearest = nearest_word(word, choices)) return "did you mean '" + *nearest + "'?";
  return "the choices are " + join(choices, ", ");
}

}  // namespace fourway
