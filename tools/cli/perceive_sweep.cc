#include <fmt/core.h>

#include "common/io/output_file.h"
#include "common/text/escape.h"
#include "common/text/json_writer.h"
#include "tools/cli/perceive.h"
#include "tools/draw/sweep_picture.h"
#include "tools/inputs/kitti_sweep.h"
#include "tools/inputs/output_guard.h"

namespace fourway::tools {
namespace {

using autonomy::CloudPerception;
using autonomy::ObjectClass;
using autonomy::PointLabel;

/// On any road, more of a sweep than this is ground.
constexpr double kLeastGroundFraction = 0.1;

std::size_t count_of(const CloudPerception& found, PointLabel label) {
  return static_cast<std::size_t>(std::count(found.labels().begin(), found.labels().end(), label));
}

std::string sweep_json(const CloudPerception& found) {
  JsonWriter json;
  json.begin_object().key("format_version").integer(kPerceiveFormatVersion);
  json.key("points").integer(found.labels().size());
  json.key("ground_points").integer(count_of(found, PointLabel::kGround));
  json.key("obstacle_points").integer(count_of(found, PointLabel::kObstacle));
  json.key("objects").begin_array();
  for (const autonomy::Track& track : found.tracks()) {
    const Box box = track.box();
    json.begin_object().key("class").text(name_of(track.object_class()));
    json.key("x_m").number(box.centre.position.x, 2).key("y_m").number(box.centre.position.y, 2);
    json.key("heading_rad").number(box.centre.heading_rad(), 3);
    json.key("length_m")
        .number(2.0 * box.half_length_m, 2)
        .key("width_m")
        .number(2.0 * box.half_width_m, 2);
    json.key("height_m").number(track.top_m(), 2).end_object();
  }
  return json.end_array().end_object().str();
}

std::string sweep_text(const std::string& name, const CloudPerception& found) {
  std::string text = fmt::format("{}: {} points\n", printable(name), found.labels().size());
  for (const auto& [word, label] : {std::pair{"ground", PointLabel::kGround},
                                    {"obstacle", PointLabel::kObstacle},
                                    {"neither", PointLabel::kNeither}})
    text += fmt::format("  {:<12} {}\n", word, count_of(found, label));
  text += "Objects, by what their size suggests\n";
  for (const ObjectClass kind : {ObjectClass::kVehicle, ObjectClass::kTwoWheeler,
                                 ObjectClass::kPerson, ObjectClass::kStructure, ObjectClass::kLow})
    text += fmt::format(
        "  {:<12} {}\n", name_of(kind),
        std::count_if(found.tracks().begin(), found.tracks().end(),
                      [&](const autonomy::Track& track) { return track.object_class() == kind; }));
  return text;
}

}  // namespace

ExitCode perceive_sweep(const PerceiveRequest& request, const Console& console) {
  guard_outputs({{"--labels", request.labels}, {"--png", request.png}}, {*request.sweep});
  const std::vector<Vec3> cloud = read_kitti_sweep(*request.sweep);
  const Frame3 sensor{{0.0, 0.0, request.height_m}};
  CloudPerception found;
  found.update(cloud, sensor, 0);
  if (static_cast<double>(count_of(found, PointLabel::kGround)) <
      kLeastGroundFraction * static_cast<double>(cloud.size()))
    console.warn(
        {fmt::format("{}: hardly any ground was found; is the sensor {:g} m above the road?",
                     *request.sweep, request.height_m)});
  if (request.labels) {
    std::string bytes;
    for (const PointLabel label : found.labels()) bytes.push_back(static_cast<char>(label));
    write_whole_file(*request.labels, bytes);
  }
  if (request.png) write_whole_file(*request.png, draw_sweep(cloud, sensor, found));
  console.leaving_room_for({request.labels, request.png})
      .result(request.as_json ? sweep_json(found) : sweep_text(*request.sweep, found));
  return ExitCode::kDone;
}

}  // namespace fourway::tools
