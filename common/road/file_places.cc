#include "common/road/file_places.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/text/errors.h"
#include "common/text/words.h"

namespace fourway {
namespace {

/// Where a lane forks, merges or changes its limit, a few metres of it are part of an exit.
constexpr double kFarthestM = 4.0;
/// A pin on a street map is often on the house.
constexpr double kFarthestPinM = 50.0;
/// A pin further away than this is on the far side of the Earth, which also projects onto the map.
constexpr double kFarSideM = 1000e3;

}  // namespace

void FilePlaces::add(const std::string& road, int lane, double s_m, LanePosition position) {
  roads_[road][lane].push_back({s_m, position});
}

LanePosition FilePlaces::find(std::string_view text) const {
  // A road's id may have colons in it.
  const std::vector<std::string_view> parts = split(text, ':');
  const std::optional<double> s_m = parse_number(parts.back());
  const auto lane = parts.size() < 3 ? std::nullopt : parse_integer(*(parts.end() - 2));
  if (!s_m || !lane || !std::in_range<int>(*lane))
    throw InputError(quote(text) + " is not a place such as 12:-1:35.5, which is ROAD:LANE:S");
  const std::string_view id =
      text.substr(0, text.size() - parts.back().size() - (parts.end() - 2)->size() - 2);
  const auto road = roads_.find(id);
  if (road == roads_.end())
    throw InputError(fmt::format("the map has no road {} for cars, outside junctions", quote(id)));
  const auto places = road->second.find(static_cast<int>(*lane));
  if (places == road->second.end())
    throw InputError(fmt::format("road {} has no lane {} for cars", quote(id), *lane));
  const auto miss_m = [&](const Known& known) { return std::abs(known.s_m - *s_m); };
  const Known& nearest =
      *std::min_element(places->second.begin(), places->second.end(),
                        [&](const Known& a, const Known& b) { return miss_m(a) < miss_m(b); });
  if (miss_m(nearest) > kFarthestM)
    throw InputError(fmt::format("lane {} of road {} comes no nearer to s = {} than {:.1f}", *lane,
                                 quote(id), *s_m, nearest.s_m));
  return nearest.position;
}

LanePosition find_on_earth(const RoadMap& map, std::string_view text) {
  std::vector<double> numbers;
  for (const std::string_view part : split(text, ','))
    numbers.push_back(parse_number(trim(part)).value_or(kInfinity));
  if (numbers.size() < 2 || numbers.size() > 3 || std::abs(numbers[0]) > 90.0 ||
      std::abs(numbers[1]) > 180.0 || std::abs(numbers.back()) > 360.0)
    throw InputError(quote(text) + " is not a place such as 48.137,11.575, which is LAT,LON");
  if (!map.is_on_earth) throw InputError("the map does not say where on Earth it is");
  const GeoPoint pin{numbers[0], numbers[1]};
  const Vec2 place = map.projection.to_plane(pin);
  const Vec2 way =
      rotate(direction_of(radians(90.0 - numbers.back())), map.projection.east_at(pin));
  std::optional<LanePosition> nearest;
  double nearest_m = kFarthestPinM;
  for (std::size_t i = 0; i < map.lanes.size(); ++i) {
    const Lane& lane = map.lanes[static_cast<LaneId>(i)];
    if (lane.kind != LaneKind::kRoad) continue;
    const CurvePosition at = lane.centre.project(place);
    if (at.distance_m >= nearest_m ||
        (numbers.size() == 3 && dot(way, lane.centre.pose_at(at.along_m).direction) <= 0.0))
      continue;
    nearest_m = at.distance_m;
    nearest = {static_cast<LaneId>(i), at.along_m};
  }
  if (!nearest || map.projection.distance_from_origin_m(pin) > kFarSideM)
    throw InputError(fmt::format("the map has no lane within {} m of {}; latitude comes first",
                                 kFarthestPinM, quote(text)));
  return *nearest;
}

}  // namespace fourway
