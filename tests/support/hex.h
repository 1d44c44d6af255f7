#pragma once

#include <string>

#include "common/text/words.h"
#include "hal/protocol/framing.h"

namespace fourway::test {

/// "FF DD 3B" as three bytes.
inline std::string from_hex(std::string_view spaced) {
  std::string bytes;
  for (const std::string_view word : split_words(spaced))
    bytes += hal::bytes_of(hal::parse_hex(word).value());
  return bytes;
}

}  // namespace fourway::test
