#include "common/maps/opendrive/objects.h"

#include "common/maps/opendrive/lane_centres.h"
#include "common/text/words.h"

namespace fourway::opendrive {
namespace {

constexpr std::size_t kMostFeatures = 200'000;
constexpr std::size_t kMostCorners = 200;
constexpr double kLongestCrosswalkM = 60.0;
constexpr double kLeastRepeatM = 1.0;
constexpr double kNarrowestCrosswalkM = 2.0;

Pose beside(const Road& road, double s_m, double t_m) {
  return reference_at(road, s_m).to_world(Pose{{0.0, t_m}});
}

/// Of the copy of an object that stands at `s_m` and `t_m`.
Polygon outline_of(const XmlElement& object, const Road& road, double s_m, double t_m) {
  const Pose origin =
      beside(road, s_m, t_m).to_world(Pose{{}, direction_of(object.number_or("hdg", 0.0))});
  std::optional<XmlElement> drawn = object.first("outlines/outline");
  if (!drawn) drawn = object.first("outline");
  if (!drawn) {
    const double across_m = 2.0 * object.number_or("radius", 0.0);
    const auto corners = Box{origin, object.number_or("length", across_m) / 2.0,
                             object.number_or("width", across_m) / 2.0}
                             .corners();
    return {corners.begin(), corners.end()};
  }
  Polygon outline;
  for (const XmlElement& corner : drawn->all("cornerLocal"))
    outline.push_back(origin.to_world(Vec2{corner.number("u"), corner.number("v")}));
  for (const XmlElement& corner : drawn->all("cornerRoad")) {
    outline.push_back(
        beside(road, corner.number("s") + s_m - object.number("s"), corner.number("t")).position);
  }
  return outline;
}

/// The s and t of each copy.
std::vector<Vec2> places_of(const XmlElement& object, const Road& road) {
  const std::optional<XmlElement> repeat = object.first("repeat");
  const double t_m = object.number("t");
  const double step_m = repeat ? repeat->number_or("distance", 0.0) : 0.0;
  if (step_m < kLeastRepeatM) return {{object.number("s"), t_m}};
  const double length_m = std::min(repeat->number("length"), road.length_m);
  const Vec2 first{repeat->number_or("s", object.number("s")), repeat->number_or("tStart", t_m)};
  const Vec2 last{first.x + length_m, repeat->number_or("tEnd", t_m)};
  std::vector<Vec2> places;
  for (int i = 0; i * step_m < length_m; ++i)
    places.push_back(mix(first, last, i * step_m / length_m));
  return places;
}

/// Along the longest edge of its outline.
Box crosswalk_of(const Polygon& outline) {
  Vec2 longest;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec2 edge = outline[(i + 1) % outline.size()] - outline[i];
    if (norm(edge) > norm(longest)) longest = edge;
  }
  const Pose frame{outline.front(), unit(longest)};
  Bounds bounds;
  for (const Vec2 corner : outline) bounds.add(frame.to_local(corner));
  return {frame.to_world(Pose{bounds.centre()}), bounds.size().x / 2.0,
          std::max(bounds.size().y, kNarrowestCrosswalkM) / 2.0};
}

bool is_plausible(const Polygon& outline, const Road& road, bool is_crosswalk) {
  const Vec2 start = road.plan.front().value.pose_at(0.0).position;
  const auto is_near = [&](Vec2 corner) {
    return distance(corner, start) < road.length_m + MapFeatures::kLargestM;
  };
  const double size_m = norm(bounds_of(outline).size());
  return outline.size() >= (is_crosswalk ? 2U : 3U) && outline.size() <= kMostCorners &&
         std::all_of(outline.begin(), outline.end(), is_near) && size_m > 0.0 &&
         size_m <= (is_crosswalk ? kLongestCrosswalkM : MapFeatures::kLargestM);
}

}  // namespace

void ObjectReader::read(const XmlElement& element, const Road& road, Defects& defects) {
  for (const XmlElement& object : element.all("objects/object")) {
    const std::string type = to_lower(object.text("type"));
    if (type != "crosswalk" && type != "parkingspace" && type != "building") continue;
    for (const auto [s_m, t_m] : places_of(object, road)) {
      if (++copies_ > kMostFeatures)
        object.fail("is over the limit of 200,000 crosswalks, parking spaces and buildings");
      Polygon outline = outline_of(object, road, s_m, t_m);
      if (!is_plausible(outline, road, type == "crosswalk")) {
        defects.note(object.line(), "<object> " + quote(object.text("id")),
                     "has no outline or size that could be true, and is left out");
        // Every other copy has as many corners, and would take as long to read.
        if (outline.size() > kMostCorners) break;
      } else {
        add(object, type, std::move(outline));
      }
    }
  }
}

void ObjectReader::add(const XmlElement& object, std::string_view type, Polygon outline) {
  if (type == "crosswalk") {
    features_.crosswalks.push_back(crosswalk_of(outline));
  } else if (type == "building") {
    const double height_m = std::min(object.number_or("height", 0.0), Building::kTallestM);
    features_.buildings.push_back(
        {std::move(outline), height_m > 0.0 ? height_m : Building::kUsualHeightM});
  } else {
    features_.parking_spaces.push_back(std::move(outline));
  }
}

}  // namespace fourway::opendrive
