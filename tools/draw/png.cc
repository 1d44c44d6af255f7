#include "tools/draw/png.h"

#include <zlib.h>

#include <string_view>

#include "common/math/check.h"
#include "tools/log/mcap.h"

namespace fourway::tools {
namespace {

std::string big_endian(std::size_t value) {
  return {static_cast<char>(value >> 24U), static_cast<char>(value >> 16U),
          static_cast<char>(value >> 8U), static_cast<char>(value)};
}

std::string chunk(const std::string& type, const std::string& body) {
  return big_endian(body.size()) + type + body + big_endian(mcap::crc32_of(type + body));
}

std::string deflated(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  FOURWAY_CHECK(compress(reinterpret_cast<Bytef*>(packed.data()), &size,
                         reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()) == Z_OK);
  packed.resize(size);
  return packed;
}

}  // namespace

std::string to_png(std::span<const std::uint8_t> rgba, std::uint32_t width) {
  constexpr std::string_view kEightBitRgb{"\x08\x02\x00\x00\x00", 5};
  constexpr char kUnfiltered = 0;
  const std::size_t pixels = rgba.size() / 4;
  std::string rows;
  for (std::size_t pixel = 0; pixel < pixels; ++pixel) {
    if (pixel % width == 0) rows += kUnfiltered;
    for (const std::uint8_t channel : rgba.subspan(4 * pixel, 3))
      rows += static_cast<char>(channel);
  }
  return "\x89PNG\r\n\x1A\n" +
         chunk("IHDR", big_endian(width) + big_endian(pixels / width) + std::string(kEightBitRgb)) +
         chunk("IDAT", deflated(rows)) + chunk("IEND", "");
}

}  // namespace fourway::tools
