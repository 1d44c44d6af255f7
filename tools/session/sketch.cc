#include "tools/session/sketch.h"

#include <fmt/core.h>

#include <charconv>

#include "common/text/escape.h"
#include "common/text/json_writer.h"

namespace fourway::tools {
namespace {

constexpr Limits kPlaceLimitsM{-1e7, 1e7};
constexpr std::size_t kMostPoints = 10'000;
constexpr std::size_t kLongestTextBytes = 200;
constexpr const char* kUsualColour = "#cc79a7";

Vec2 read_point(const JsonValue& value) {
  const std::vector<JsonValue> both = value.items();
  if (both.size() != 2) value.fail("must be [x, y]");
  return {both[0].number(kPlaceLimitsM), both[1].number(kPlaceLimitsM)};
}

Rgb read_colour(JsonObject& json) {
  const std::string text = json.text_or("colour", kUsualColour);
  const char* const end = text.data() + text.size();
  std::uint32_t hex = 0;
  if (text.size() != 7 || text[0] != '#' ||
      std::from_chars(text.data() + 1, end, hex, 16).ptr != end)
    json.required("colour").fail(fmt::format("must be like {}", kUsualColour));
  return {static_cast<std::uint8_t>(hex >> 16U), static_cast<std::uint8_t>(hex >> 8U),
          static_cast<std::uint8_t>(hex)};
}

void write_point(Vec2 point, JsonWriter& json) {
  json.begin_array().number(point.x, 3).number(point.y, 3).end_array();
}

}  // namespace

Sketch read_sketch(const JsonValue& list) {
  Sketch sketch;
  std::size_t points = 0;
  for (const JsonValue& item : list.items()) {
    Stroke& stroke = sketch.emplace_back();
    item.object([&](JsonObject& json) {
      stroke.colour = read_colour(json);
      if (const std::optional<JsonValue> line = json.optional("line")) {
        for (const JsonValue& point : line->items()) stroke.points.push_back(read_point(point));
        if (stroke.points.size() < 2) line->fail("needs two points or more");
      } else {
        stroke.text = printable(json.required("text").text().substr(0, kLongestTextBytes));
        stroke.points = {read_point(json.required("at"))};
      }
    });
    points += stroke.points.size();
    if (points > kMostPoints) list.fail(fmt::format("is over the limit of {} points", kMostPoints));
  }
  return sketch;
}

std::string to_json(const Sketch& sketch) {
  JsonWriter json(JsonWriter::Layout::kOneLine);
  json.begin_array();
  for (const auto& [points, text, colour] : sketch) {
    json.begin_object().key("colour").text(
        fmt::format("#{:02x}{:02x}{:02x}", colour.red, colour.green, colour.blue));
    if (points.size() == 1) {
      write_point(points.front(), json.key("text").text(text).key("at"));
    } else {
      json.key("line").begin_array();
      for (const Vec2 point : points) write_point(point, json);
      json.end_array();
    }
    json.end_object();
  }
  return json.end_array().str();
}

}  // namespace fourway::tools
