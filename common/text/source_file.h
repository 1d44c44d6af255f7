#pragma once

#include <string>

namespace fourway {

/// The decoded text of an input, and the name by which messages refer to it.
struct SourceFile {
  std::string name;
  std::string text;
};

/// Ample for any input but a map, which has its own limit. A lidar sweep is 2 MB.
inline constexpr std::size_t kLargestFileMegabytes = 32;

/// Throws InputError if the file cannot be read or is far too large.
std::string read_bytes(const std::string& path, std::size_t most_megabytes = kLargestFileMegabytes);

/// Throws InputError if the file cannot be read, is not text or is far too large.
SourceFile read_source_file(const std::string& path);

}  // namespace fourway
