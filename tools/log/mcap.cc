#include "tools/log/mcap.h"

#include <zlib.h>

namespace fourway::tools::mcap {

std::uint32_t crc32_of(std::string_view bytes, std::uint32_t so_far) {
  // Given a null pointer, zlib starts over.
  if (bytes.empty()) return so_far;
  return static_cast<std::uint32_t>(
      crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

}  // namespace fourway::tools::mcap
