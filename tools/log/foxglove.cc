#include "tools/log/foxglove.h"

#include <fmt/format.h>

#include "common/text/json_writer.h"
#include "sim/body/shapes.h"
#include "tools/draw/png.h"

namespace fourway::tools::foxglove {
namespace {

constexpr double kLineStepM = 2.0;
constexpr std::string_view kNumber = R"({"type":"number"})";
constexpr std::string_view kInteger = R"({"type":"integer"})";
constexpr std::string_view kText = R"({"type":"string"})";
constexpr std::string_view kBoolean = R"({"type":"boolean"})";

using Members = std::vector<std::pair<std::string_view, std::string_view>>;

std::string object(const Members& members) {
  std::string json = "{";
  for (const auto& [key, value] : members)
    json += fmt::format(R"({}"{}":{})", json.size() > 1 ? "," : "", key, value);
  return json + "}";
}

std::string array(const std::vector<std::string>& items) {
  return fmt::format("[{}]", fmt::join(items, ","));
}

std::string text(std::string_view value) {
  std::string json = JsonWriter().text(value).str();
  json.pop_back();
  return json;
}

std::string object_schema(const Members& members) {
  return object({{"type", R"("object")"}, {"properties", object(members)}});
}

std::string array_schema(std::string_view item) {
  return object({{"type", R"("array")"}, {"items", item}});
}

/// Of an object with a number for each letter.
std::string numbers_schema(std::string_view letters) {
  Members members;
  for (std::size_t i = 0; i < letters.size(); ++i)
    members.emplace_back(letters.substr(i, 1), kNumber);
  return object_schema(members);
}

std::string time_schema() { return object_schema({{"sec", kInteger}, {"nsec", kInteger}}); }

std::string pose_schema() {
  return object_schema(
      {{"position", numbers_schema("xyz")}, {"orientation", numbers_schema("xyzw")}});
}

std::string time(Tick now) {
  return fmt::format(R"({{"sec":{},"nsec":{}}})", now / kTicksPerSecond,
                     now % kTicksPerSecond * kNanosecondsPerTick);
}

std::string vector(Vec2 flat, double z_m = 0.0) {
  return fmt::format(R"({{"x":{:.2f},"y":{:.2f},"z":{:.2f}}})", flat.x, flat.y, z_m);
}

std::string rotation(const Pose& pose) {
  const Vec2 half = direction_of(pose.heading_rad() / 2.0);
  return fmt::format(R"({{"x":0,"y":0,"z":{:.3f},"w":{:.3f}}})", half.y, half.x);
}

std::string pose_of(const Pose& pose, double z_m = 0.0) {
  return object({{"position", vector(pose.position, z_m)}, {"orientation", rotation(pose)}});
}

std::string to_base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string digits;
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::string_view group = bytes.substr(first, 3);
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < group.size(); ++i)
      bits |= std::uint32_t{static_cast<std::uint8_t>(group[i])} << (16 - 8 * i);
    for (std::size_t i = 0; i < 4; ++i)
      digits += i <= group.size() ? kDigits[bits >> (18 - 6 * i) & 63U] : '=';
  }
  return digits;
}

std::string_view colour_of(sim::BodyKind kind) {
  if (kind == sim::BodyKind::kRobot) return R"({"r":0,"g":0.62,"b":0.45,"a":1})";
  if (kind == sim::BodyKind::kHuman) return R"({"r":0,"g":0.45,"b":0.7,"a":1})";
  return R"({"r":0.9,"g":0.62,"b":0,"a":1})";
}

/// The kinds of shape that an entity must list, and that we never use.
constexpr std::array<std::string_view, 7> kUnusedLists{
    "metadata", "arrows", "spheres", "cylinders", "triangles", "texts", "models"};

std::string scene(Tick now, std::string_view id, std::string_view cubes, std::string_view lines) {
  const std::string stamp = time(now);
  const std::string name = text(id);
  const std::string for_ever = time(0);
  Members entity{{"timestamp", stamp},   {"frame_id", R"("map")"},  {"id", name},
                 {"lifetime", for_ever}, {"frame_locked", "false"}, {"cubes", cubes},
                 {"lines", lines}};
  for (const std::string_view list : kUnusedLists) entity.emplace_back(list, "[]");
  return object({{"deletions", "[]"}, {"entities", array({object(entity)})}});
}

std::string line_through(const std::vector<std::string>& points) {
  return object({{"type", "0"},
                 {"pose", pose_of({})},
                 {"thickness", "0.12"},
                 {"scale_invariant", "false"},
                 {"points", array(points)},
                 {"color", R"({"r":0.7,"g":0.7,"b":0.7,"a":1})"},
                 {"colors", "[]"},
                 {"indices", "[]"}});
}

}  // namespace

mcap::Channel transform_channel(std::string_view topic) {
  return {topic, "json", "foxglove.FrameTransform",
          object_schema({{"timestamp", time_schema()},
                         {"parent_frame_id", kText},
                         {"child_frame_id", kText},
                         {"translation", numbers_schema("xyz")},
                         {"rotation", numbers_schema("xyzw")}})};
}

std::string transform(Tick now, const Pose& rear_axle) {
  return object({{"timestamp", time(now)},
                 {"parent_frame_id", R"("map")"},
                 {"child_frame_id", R"("base_link")"},
                 {"translation", vector(rear_axle.position)},
                 {"rotation", rotation(rear_axle)}});
}

mcap::Channel scene_channel(std::string_view topic) {
  const std::string stamp = time_schema();
  const std::string colour = numbers_schema("rgba");
  const std::string unused = array_schema(object_schema({}));
  const std::string cubes = array_schema(
      object_schema({{"pose", pose_schema()}, {"size", numbers_schema("xyz")}, {"color", colour}}));
  const std::string lines =
      array_schema(object_schema({{"type", kInteger},
                                  {"pose", pose_schema()},
                                  {"thickness", kNumber},
                                  {"scale_invariant", kBoolean},
                                  {"points", array_schema(numbers_schema("xyz"))},
                                  {"color", colour},
                                  {"colors", array_schema(colour)},
                                  {"indices", array_schema(kInteger)}}));
  Members entity{{"timestamp", stamp}, {"frame_id", kText},        {"id", kText},
                 {"lifetime", stamp},  {"frame_locked", kBoolean}, {"cubes", cubes},
                 {"lines", lines}};
  for (const std::string_view list : kUnusedLists) entity.emplace_back(list, unused);
  return {
      topic, "json", "foxglove.SceneUpdate",
      object_schema({{"deletions", unused}, {"entities", array_schema(object_schema(entity))}})};
}

std::string scene_of_lanes(const RoadMap& map) {
  std::vector<std::string> lines;
  for (const Lane& lane : map.lanes) {
    if (lane.kind == LaneKind::kChange) continue;
    const int steps = static_cast<int>(lane.centre.length_m() / kLineStepM) + 1;
    std::vector<std::string> points;
    for (int step = 0; step <= steps; ++step)
      points.push_back(vector(lane.centre.point_at(lane.centre.length_m() * step / steps)));
    lines.push_back(line_through(points));
  }
  for (const Zone& zone : map.zones) {
    std::vector<std::string> points;
    for (std::size_t i = 0; i <= zone.perimeter.size(); ++i)
      points.push_back(vector(zone.perimeter[i % zone.perimeter.size()]));
    lines.push_back(line_through(points));
  }
  return scene(0, "lanes", "[]", array(lines));
}

std::string scene_of_bodies(Tick now, std::string_view id, std::span<const sim::Body> bodies) {
  std::vector<std::string> cubes;
  // Cars stay single boxes, which keeps a log of dense traffic small.
  std::vector<sim::Body> prisms;
  for (const sim::Body& body : bodies)
    body.type == sim::ActorType::kCar ? prisms.push_back(body) : append_prisms(body, prisms);
  for (const sim::Body& body : prisms) {
    const Box& box = body.footprint;
    cubes.push_back(object({{"pose", pose_of(box.centre, (body.base_m + body.top_m) / 2.0)},
                            {"size", vector({2.0 * box.half_length_m, 2.0 * box.half_width_m},
                                            body.top_m - body.base_m)},
                            {"color", colour_of(body.kind)}}));
  }
  return scene(now, id, array(cubes), "[]");
}

mcap::Channel scan_channel(std::string_view topic) {
  return {topic, "json", "foxglove.LaserScan",
          object_schema({{"timestamp", time_schema()},
                         {"frame_id", kText},
                         {"pose", pose_schema()},
                         {"start_angle", kNumber},
                         {"end_angle", kNumber},
                         {"ranges", array_schema(kNumber)},
                         {"intensities", array_schema(kNumber)}})};
}

std::string scan(Tick now, const autonomy::FusedScan& fused) {
  std::vector<std::string> ranges;
  ranges.reserve(fused.nearest.size());
  for (const std::optional<Vec2>& hit : fused.nearest)
    ranges.push_back(hit ? fixed(distance(*hit, fused.origin.position), 1) : "0");
  // Each beam stands for the middle of its bin.
  constexpr double kHalfBinRad = kPi / autonomy::FusedScan::kBeams;
  return object({{"timestamp", time(now)},
                 {"frame_id", R"("map")"},
                 {"pose", pose_of(fused.origin)},
                 {"start_angle", fixed(kHalfBinRad, 5)},
                 {"end_angle", fixed(2.0 * kPi - kHalfBinRad, 5)},
                 {"ranges", array(ranges)},
                 {"intensities", "[]"}});
}

mcap::Channel position_channel(std::string_view topic) {
  return {topic, "json", "foxglove.LocationFix",
          object_schema({{"timestamp", time_schema()},
                         {"frame_id", kText},
                         {"latitude", kNumber},
                         {"longitude", kNumber},
                         {"altitude", kNumber},
                         {"position_covariance", array_schema(kNumber)},
                         {"position_covariance_type", kInteger}})};
}

std::string position(Tick now, const hal::NavigationFix& fix) {
  return object({{"timestamp", time(now)},
                 {"frame_id", R"("base_link")"},
                 {"latitude", fixed(fix.place.lat_deg, 7)},
                 {"longitude", fixed(fix.place.lon_deg, 7)},
                 {"altitude", "0"},
                 {"position_covariance",
                  fmt::format("[{0:.4f},0,0,0,{0:.4f},0,0,0,0]", square(fix.position_sigma_m))},
                 {"position_covariance_type", "1"}});
}

mcap::Channel picture_channel(std::string_view topic) {
  return {topic, "json", "foxglove.CompressedImage",
          object_schema({{"timestamp", time_schema()},
                         {"frame_id", kText},
                         {"data", R"({"type":"string","contentEncoding":"base64"})"},
                         {"format", kText}})};
}

std::string picture(Tick now, const ColourImage& image) {
  return object({{"timestamp", time(now)},
                 {"frame_id", R"("camera")"},
                 {"data", '"' + to_base64(to_png(image)) + '"'},
                 {"format", R"("png")"}});
}

mcap::Channel event_channel(std::string_view topic) {
  return {topic, "json", "foxglove.Log",
          object_schema({{"timestamp", time_schema()},
                         {"level", kInteger},
                         {"message", kText},
                         {"name", kText},
                         {"file", kText},
                         {"line", kInteger}})};
}

std::string event(Tick now, Level level, std::string_view source, std::string_view message) {
  return object({{"timestamp", time(now)},
                 {"level", std::to_string(static_cast<int>(level))},
                 {"message", text(message)},
                 {"name", text(source)},
                 {"file", R"("")"},
                 {"line", "0"}});
}

}  // namespace fourway::tools::foxglove
