#include <fmt/core.h>

#include "common/io/output_file.h"
#include "common/text/escape.h"
#include "common/text/json_writer.h"
#include "tools/cli/perceive.h"
#include "tools/draw/png.h"
#include "tools/draw/vision_picture.h"
#include "tools/inputs/output_guard.h"
#include "tools/inputs/picture_file.h"

namespace fourway::tools {
namespace {

/// A rectified pair of a street gives about twice this.
constexpr double kLeastMatchedFraction = 0.35;

std::string depth_json(const autonomy::Disparities& found, std::size_t matched) {
  JsonWriter json;
  json.begin_object().key("format_version").integer(kPerceiveFormatVersion);
  json.key("width_px").integer(found.width()).key("height_px").integer(found.height());
  return json.key("matched_pixels").integer(matched).end_object().str();
}

}  // namespace

ExitCode perceive_depth(const PerceiveRequest& request, const Console& console) {
  guard_outputs({{"--disparity", request.disparity}, {"--png", request.png}},
                {*request.left, request.right});
  const GreyImage left = to_grey(read_picture(*request.left));
  const GreyImage right = to_grey(read_picture(request.right));
  if (left.width() != right.width() || left.height() != right.height())
    throw InputError(
        located(request.right, 0,
                fmt::format("it is {} x {} pixels, but the left picture is {} x {}", right.width(),
                            right.height(), left.width(), left.height())));
  const int steps = request.most_disparity_px / autonomy::kDisparityStepPx + 1;
  const autonomy::Disparities found =
      autonomy::match_stereo(left, right, steps * autonomy::kDisparityStepPx);
  const std::span<const std::uint16_t> levels = found.pixels();
  const std::size_t matched =
      levels.size() - static_cast<std::size_t>(std::count(levels.begin(), levels.end(), 0));
  const double fraction = static_cast<double>(matched) / static_cast<double>(levels.size());
  if (fraction < kLeastMatchedFraction)
    console.warn({"few pixels match; are the pictures rectified, and is the left one first?"});
  if (request.disparity) write_whole_file(*request.disparity, to_png(found));
  if (request.png) write_whole_file(*request.png, to_png(draw_disparities(found)));
  console.leaving_room_for({request.disparity, request.png})
      .result(request.as_json ? depth_json(found, matched)
                              : fmt::format("{}: {:.0f}% of its {} x {} pixels have a disparity\n",
                                            printable(*request.left), 100.0 * fraction,
                                            found.width(), found.height()));
  return ExitCode::kDone;
}

}  // namespace fourway::tools
