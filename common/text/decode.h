#pragma once

#include <string>
#include <string_view>

namespace fourway {

/// The length of the valid UTF-8 character that starts `text`, or 0 if there is none.
std::size_t utf8_sequence_length(std::string_view text);

/// Turns a file's bytes into UTF-8 with LF line ends, no byte-order mark and plain spaces.
///
/// UTF-16 is recognised with or without its mark. Bytes that are not UTF-8 are read as
/// Windows-1252, which can only affect names and comments. Throws InputError for binary data.
std::string decode_text(std::string_view bytes, std::string_view file_name);

}  // namespace fourway
