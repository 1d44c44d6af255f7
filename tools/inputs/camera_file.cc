#include "tools/inputs/camera_file.h"

#include "common/text/json_reader.h"

namespace fourway::tools {
namespace {

constexpr int kFormatVersion = 1;
constexpr Limits kFocalPx{50.0, 20000.0};
constexpr Limits kHeightM{0.2, 10.0};
constexpr Limits kPitchDeg{-30.0, 60.0};

}  // namespace

hal::Camera read_camera(const std::string& path, const ColourImage& picture) {
  hal::Camera camera;
  const JsonDocument document(read_source_file(path));
  document.root().object([&](JsonObject& keys) {
    if (keys.optional("format_version")) keys.require_format_version(kFormatVersion);
    camera.focal_px = {keys.number("fx", kFocalPx), keys.number("fy", kFocalPx)};
    camera.centre_px = {keys.number("cx", {1.0, static_cast<double>(picture.width())}),
                        keys.number("cy", {1.0, static_cast<double>(picture.height())})};
    const double height_m = keys.number("height_m", kHeightM);
    camera.mount = Frame3::from_angles({0.0, 0.0, height_m}, 0.0,
                                       radians(keys.number("pitch_deg", kPitchDeg)), 0.0);
  });
  return camera;
}

}  // namespace fourway::tools
