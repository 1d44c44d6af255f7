#include "tools/inputs/picture_file.h"

#include <fmt/core.h>
#include <png.h>

#include <memory>

#include "common/text/errors.h"
#include "common/text/source_file.h"

namespace fourway::tools {
namespace {

constexpr std::uint32_t kLongestSidePx = 8192;
constexpr std::uint32_t kMostPixels = 4096 * 4096;

[[noreturn]] void refuse(const std::string& path, const std::string& cause) {
  throw InputError(located(path, 0, cause));
}

}  // namespace

ColourImage read_picture(const std::string& path) {
  const std::string bytes = read_bytes(path);
  if (bytes.starts_with("\xFF\xD8\xFF")) refuse(path, "this is a JPEG; save it as a PNG");
  if (!bytes.starts_with("\x89PNG")) refuse(path, "this is not a PNG picture");
  png_image header{};
  header.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, decltype(&png_image_free)> freed(&header, png_image_free);
  const auto check = [&](int has_worked) {
    if (has_worked == 0)
      refuse(path, fmt::format("the picture is damaged: {}", &header.message[0]));
  };
  check(png_image_begin_read_from_memory(&header, bytes.data(), bytes.size()));
  if (std::max(header.width, header.height) > kLongestSidePx ||
      header.width * header.height > kMostPixels)
    refuse(path, fmt::format("{} x {} pixels is too large; the limit is {} a side and {} in all",
                             header.width, header.height, kLongestSidePx, kMostPixels));
  header.format = PNG_FORMAT_RGB;
  // Cameras' 16-bit pictures are coded as their 8-bit ones are, and not in proportion to the light.
  header.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  static_assert(sizeof(Rgb) == 3);
  ColourImage picture(static_cast<int>(header.width), static_cast<int>(header.height));
  check(png_image_finish_read(&header, nullptr, picture.pixels().data(), 0, nullptr));
  return picture;
}

}  // namespace fourway::tools
