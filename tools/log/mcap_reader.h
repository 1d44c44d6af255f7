#pragma once

#include <functional>
#include <string>

#include "common/io/bytes.h"

namespace fourway::tools::mcap {

/// What is given to these is valid only during the call. They may throw Malformed.
struct Visitor {
  std::function<void(std::string_view name, std::string_view data)> on_attachment;
  /// Returns whether to read on.
  std::function<bool(std::string_view topic, std::string_view payload)> on_message;
};

enum class Ending : std::uint8_t { kWhole, kCutShort, kNotReached };

/// Reads from the front, one chunk in memory at a time, so a file that was cut short gives up every
/// whole chunk. Throws InputError, with the place, for one that is damaged or not MCAP.
Ending read_file(const std::string& path, const Visitor& visitor);

}  // namespace fourway::tools::mcap
