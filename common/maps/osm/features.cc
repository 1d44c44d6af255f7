#include "common/maps/osm/features.h"

#include <algorithm>

#include "common/text/words.h"

namespace fourway::osm {
namespace {

constexpr double kCrosswalkWidthM = 3.0;
constexpr double kStoreyM = 3.0;
constexpr std::size_t kMostCorners = 2000;
/// From the middle of the roads.
constexpr double kFarthestM = 100e3;

bool is_marked_crossing(const Node& node) {
  const std::string_view kind = node.tag("crossing");
  return (node.tag("highway") == "crossing" || !kind.empty()) && kind != "no" &&
         kind != "unmarked" && kind != "informal" && node.tag("crossing:markings") != "no";
}

void add_crosswalks(const Streets& streets, const Street& street, std::vector<Box>& crosswalks) {
  for (auto step = street.steps.begin(); step + 1 != street.steps.end(); ++step) {
    if (!is_marked_crossing(*streets.vertices[step->to].node)) continue;
    crosswalks.push_back({street.centre.pose_at(step->to_m).to_world(Pose{{}, {0.0, 1.0}}),
                          street.half_width_m(), kCrosswalkWidthM / 2.0});
  }
}

/// Nothing unless the way is closed and whole.
std::optional<Polygon> outline_of(const Way& way, const Extract& extract,
                                  const Projection& projection) {
  if (way.nodes.size() < 4 || way.nodes.size() > kMostCorners ||
      way.nodes.front() != way.nodes.back())
    return std::nullopt;
  Polygon outline;
  for (const std::int64_t id : std::span(way.nodes).subspan(1)) {
    const Node* const node = extract.node(id);
    if (node == nullptr || projection.distance_from_origin_m(node->place) > kFarthestM)
      return std::nullopt;
    outline.push_back(projection.to_plane(node->place));
  }
  return norm(bounds_of(outline).size()) < MapFeatures::kLargestM ? std::optional(outline)
                                                                  : std::nullopt;
}

/// Nothing for what is no building, or has no walls at the level of the street.
std::optional<double> building_height_m(const Element& element) {
  const std::string_view kind = element.tag("building");
  if (kind.empty() || kind == "no" || kind == "roof" || element.tag("location") == "underground")
    return std::nullopt;
  const std::optional<double> storeys = parse_number(element.tag("building:levels"));
  const double height_m = parse_length_m(element.tag("height"))
                              .value_or(storeys ? kStoreyM * *storeys : Building::kUsualHeightM);
  return std::clamp(height_m, kStoreyM, Building::kTallestM);
}

}  // namespace

MapFeatures find_features(const Extract& extract, const Streets& streets) {
  MapFeatures features;
  for (std::size_t i = 0; i < streets.all.size(); i += 2)
    add_crosswalks(streets, streets.all[static_cast<StreetId>(i)], features.crosswalks);
  std::map<std::int64_t, double> outer_heights_m;
  for (const Relation& relation : extract.relations) {
    const std::optional<double> height_m = building_height_m(relation);
    for (const Relation::Member& member : relation.members) {
      if (height_m && member.is_way && member.role == "outer")
        outer_heights_m[member.id] = *height_m;
    }
  }
  for (const Way& way : extract.ways) {
    const auto outer = outer_heights_m.find(way.id);
    const std::optional<double> height_m =
        outer == outer_heights_m.end() ? building_height_m(way) : outer->second;
    if (!height_m && way.tag("amenity") != "parking_space") continue;
    std::optional<Polygon> outline = outline_of(way, extract, streets.projection);
    if (!outline) continue;
    if (height_m) {
      features.buildings.push_back({*std::move(outline), *height_m});
    } else {
      features.parking_spaces.push_back(*std::move(outline));
    }
  }
  return features;
}

}  // namespace fourway::osm
