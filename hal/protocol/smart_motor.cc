#include "hal/protocol/smart_motor.h"

#include <fmt/core.h>

#include <utility>

#include "common/text/words.h"

namespace fourway::hal::smart_motor {

std::string move_by(std::int32_t ticks) { return fmt::format("D={} RW G\n", ticks); }

std::string encode_number(std::int32_t number) { return fmt::format("{}\r", number); }

std::optional<std::int32_t> decode_number(std::string_view line) {
  const std::optional<std::int64_t> number = parse_integer(line);
  if (!number || !std::in_range<std::int32_t>(*number)) return std::nullopt;
  return static_cast<std::int32_t>(*number);
}

std::vector<Word> words_of(std::string_view line) {
  std::vector<Word> words;
  for (const std::string_view word : split_words(line)) {
    const std::size_t equals = word.find('=');
    words.push_back({word.substr(0, equals), equals == std::string_view::npos
                                                 ? std::string_view()
                                                 : word.substr(equals + 1)});
  }
  return words;
}

}  // namespace fourway::hal::smart_motor
