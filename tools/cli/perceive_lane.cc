#include <fmt/core.h>

#include "common/io/output_file.h"
#include "common/text/escape.h"
#include "common/text/json_writer.h"
#include "tools/cli/perceive.h"
#include "tools/draw/png.h"
#include "tools/draw/vision_picture.h"
#include "tools/inputs/camera_file.h"
#include "tools/inputs/output_guard.h"
#include "tools/inputs/picture_file.h"

namespace fourway::tools {
namespace {

using autonomy::LaneBoundary;
using autonomy::OwnLane;

std::array<std::pair<std::string_view, std::optional<LaneBoundary>>, 2> sides_of(
    const OwnLane& lane) {
  return {{{"left", lane.left}, {"right", lane.right}}};
}

std::string lane_json(const OwnLane& lane, const hal::Camera& camera) {
  JsonWriter json;
  json.begin_object().key("format_version").integer(kPerceiveFormatVersion);
  json.key("boundaries").begin_array();
  for (const auto& [side, line] : sides_of(lane)) {
    if (!line) continue;
    json.begin_object().key("side").text(side);
    json.key("offset_m").number(line->offset_m, 3).key("slope").number(line->slope, 4);
    json.key("bend_per_m").number(line->bend_per_m, 6);
    json.key("from_m").number(line->from_m, 2).key("to_m").number(line->to_m, 2);
    json.key("pixels").begin_array();
    for (const Vec2 pixel : pixels_of(*line, camera))
      json.begin_array().number(pixel.x, 1).number(pixel.y, 1).end_array();
    json.end_array().end_object();
  }
  return json.end_array().end_object().str();
}

std::string describe(const LaneBoundary& line) {
  const double left_m = line.left_m(line.from_m);
  return fmt::format("seen from {:.0f} to {:.0f} m ahead, beginning {:.2f} m to the {}",
                     line.from_m, line.to_m, std::abs(left_m), left_m > 0.0 ? "left" : "right");
}

std::string lane_text(const std::string& name, const OwnLane& lane) {
  std::string text = fmt::format("{}: the boundaries of the camera's own lane\n", printable(name));
  for (const auto& [side, line] : sides_of(lane))
    text += fmt::format("  {:<6} {}\n", side, line ? describe(*line) : "not found");
  return text;
}

}  // namespace

ExitCode perceive_lane(const PerceiveRequest& request, const Console& console) {
  guard_outputs({{"--png", request.png}}, {*request.image, request.camera});
  const ColourImage picture = read_picture(*request.image);
  const hal::Camera camera = read_camera(request.camera, picture);
  const Image<float> road =
      autonomy::TopView(camera, picture.width(), picture.height()).brightness_in(picture);
  if (*std::max_element(road.pixels().begin(), road.pixels().end()) == autonomy::TopView::kUnseen)
    throw InputError(located(request.camera, 0,
                             "this camera sees none of the road ahead; pitch_deg is positive "
                             "downwards"));
  const std::vector<autonomy::PaintMark> paint = autonomy::find_paint(road);
  const OwnLane lane = autonomy::find_own_lane(paint);
  if (request.png) write_whole_file(*request.png, to_png(draw_lane(picture, camera, paint, lane)));
  console.leaving_room_for({request.png})
      .result(request.as_json ? lane_json(lane, camera) : lane_text(*request.image, lane));
  return ExitCode::kDone;
}

}  // namespace fourway::tools
