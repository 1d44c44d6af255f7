#include "common/text/source_file.h"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "common/text/decode.h"
#include "common/text/errors.h"
#include "common/text/paths.h"

namespace fourway {
namespace {

[[noreturn]] void fail_to_read(const std::string& path) {
  throw InputError(located(path, 0, "cannot read: " + std::generic_category().message(errno)));
}

}  // namespace

std::string read_bytes(const std::string& path, std::size_t most_megabytes) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      std::fopen(resolve_path({}, path).c_str(), "rb"), &std::fclose);
  if (!file) fail_to_read(path);
  std::string bytes;
  std::array<char, 1U << 16U> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > most_megabytes << 20U) {
      throw InputError(
          located(path, 0, fmt::format("is larger than the limit of {} MB", most_megabytes)));
    }
  }
  if (std::ferror(file.get()) != 0) fail_to_read(path);
  return bytes;
}

SourceFile read_source_file(const std::string& path) {
  return {path, decode_text(read_bytes(path), path)};
}

}  // namespace fourway
