#include "common/maps/osm/road_tags.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/text/words.h"

namespace fourway::osm {
namespace {

struct RoadKind {
  std::string_view highway;
  int road_class;
  double limit_kph;
  double lane_width_m;
  /// When it is one-way.
  int lanes;
  bool has_paint;
  bool has_sidewalks;
};

constexpr auto kRoadKinds = std::to_array<RoadKind>({
    {"motorway", 13, 100.0, 3.6, 2, true, false},
    {"trunk", 12, 80.0, 3.5, 2, true, false},
    {"primary", 11, 50.0, 3.3, 1, true, true},
    {"secondary", 10, 50.0, 3.2, 1, true, true},
    {"tertiary", 9, 50.0, 3.2, 1, true, true},
    {"motorway_link", 8, 60.0, 3.6, 1, true, false},
    {"trunk_link", 7, 50.0, 3.5, 1, true, false},
    {"primary_link", 6, 50.0, 3.3, 1, true, true},
    {"secondary_link", 5, 50.0, 3.2, 1, true, true},
    {"tertiary_link", 4, 50.0, 3.2, 1, true, true},
    {"unclassified", 3, 40.0, 3.1, 1, false, true},
    {"road", 3, 40.0, 3.1, 1, false, true},
    {"residential", 3, 40.0, 3.1, 1, false, true},
    {"living_street", 2, 15.0, 3.0, 1, false, true},
    {"service", 1, 20.0, 3.0, 1, false, false},
});

/// The limits that are given by a word, or by a country and a word.
constexpr auto kNamedLimitsKph = std::to_array<std::pair<std::string_view, double>>({
    {"none", 130.0},
    {"walk", 7.0},
    {"living_street", 15.0},
    {"urban", 50.0},
    {"rural", 80.0},
    {"motorway", 110.0},
    {"nsl_single", 96.0},
    {"nsl_dual", 112.0},
});

constexpr int kMostLanes = 12;
constexpr int kMostLayers = 5;
/// A stated width often takes in parked cars, or is that of a lane which both ways share.
constexpr double kNarrowestLaneM = 3.0;
constexpr double kWidestLaneM = 3.7;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::count(words.begin(), words.end(), word) > 0;
}

/// The most particular tag decides. A private road is open, since it is often the user's own.
bool is_open_to_cars(const Way& way) {
  if (way.tag("service") == "emergency_access") return false;
  for (const std::string_view key : {"motorcar", "motor_vehicle", "vehicle", "access"}) {
    if (const std::string_view value = way.tag(key); !value.empty())
      return !is_one_of(value, {"no", "psv", "bus", "emergency", "agricultural", "forestry"});
  }
  return true;
}

std::optional<double> parse_limit_mps(std::string_view text) {
  text = trim(split(text, ';').front());
  // A country's code comes with no unit, and Britain's limits are in miles.
  const bool is_british = text.starts_with("GB:") || text.starts_with("UK:");
  text = text.substr(text.rfind(':') + 1);
  if (text.starts_with("zone")) text.remove_prefix(std::string_view("zone").size());
  for (const auto& [name, kph] : kNamedLimitsKph) {
    if (text == name) return kph * kMpsPerKph;
  }
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::optional<double> number = parse_number(text.substr(0, digits));
  const std::string_view unit = trim(text.substr(digits));
  if (!number || *number <= 0.0 || !is_one_of(unit, {"", "mph", "km/h", "kmh", "kph"}))
    return std::nullopt;
  return *number * (unit == "mph" || (is_british && unit.empty()) ? kMpsPerMph : kMpsPerKph);
}

Arrows parse_arrows(std::string_view lane) {
  Arrows arrows;
  for (const std::string_view part : split(lane, ';')) {
    const std::string_view word = trim(part);
    const bool is_merge = word.starts_with("merge");
    arrows.left = arrows.left || (word.ends_with("left") && !is_merge);
    arrows.right = arrows.right || (word.ends_with("right") && !is_merge);
    arrows.through = arrows.through || is_merge || is_one_of(word, {"through", "none", ""});
  }
  return arrows;
}

class TagReader {
 public:
  TagReader(const Way& way, const RoadKind& kind, Defects& defects)
      : way_(&way), kind_(&kind), defects_(&defects) {}

  RoadTags read() {
    road_.is_closed = !is_open_to_cars(*way_);
    road_.road_class = road_.is_closed ? 0 : kind_->road_class;
    road_.is_roundabout = is_one_of(way_->tag("junction"), {"roundabout", "circular"});
    read_lanes();
    read_flow("forward", road_.forward);
    read_flow("backward", road_.backward);
    read_width();
    read_layer();
    read_sidewalks();
    const int lanes = road_.forward.lanes + road_.backward.lanes;
    road_.has_paint = way_->tag("lane_markings") != "no" &&
                      (kind_->has_paint || (road_.states_lanes && lanes > 1));
    return road_;
  }

 private:
  void note(std::string_view key) {
    defects_->note(
        way_->line, fmt::format("way {}, with {},", way_->id, quote(way_->tag(key))),
        fmt::format("has a value of {} that cannot be read, and gets the usual one", key));
  }

  std::optional<int> count(std::string_view key) {
    if (way_->tag(key).empty()) return std::nullopt;
    const std::optional<double> lanes = parse_number(trim(split(way_->tag(key), ';').front()));
    if (lanes && *lanes >= 0.0 && *lanes <= kMostLanes) return static_cast<int>(*lanes);
    note(key);
    return std::nullopt;
  }

  void read_lanes() {
    const std::string_view one_way = way_->tag("oneway");
    const bool is_implied =
        one_way.empty() && (road_.is_roundabout || kind_->highway == "motorway");
    const std::optional<int> all = count("lanes");
    road_.states_lanes = all.has_value();
    if (is_implied || is_one_of(one_way, {"yes", "true", "1", "-1", "reverse"})) {
      Flow& flow = is_one_of(one_way, {"-1", "reverse"}) ? road_.backward : road_.forward;
      flow.lanes = std::max(all.value_or(kind_->lanes), 1);
      return;
    }
    const int both = all.value_or(2) - count("lanes:both_ways").value_or(0);
    const std::optional<int> forward = count("lanes:forward");
    const std::optional<int> backward = count("lanes:backward");
    road_.forward.lanes = std::max(forward.value_or(both - backward.value_or(both / 2)), 1);
    road_.backward.lanes = std::max(backward.value_or(both - road_.forward.lanes), 1);
  }

  void read_flow(std::string_view direction, Flow& flow) {
    if (flow.lanes == 0) return;
    const auto key_for = [&](std::string_view key) {
      const std::string directed = fmt::format("{}:{}", key, direction);
      return way_->tag(directed).empty() ? std::string(key) : directed;
    };
    const std::string limit_key = key_for("maxspeed");
    const std::optional<double> limit_mps = parse_limit_mps(way_->tag(limit_key));
    if (!limit_mps && !is_one_of(way_->tag(limit_key), {"", "signals", "variable"}))
      note(limit_key);
    road_.states_limit = limit_mps.has_value();
    flow.speed_limit_mps = limit_mps.value_or(kind_->limit_kph * kMpsPerKph);
    const std::string_view arrows = way_->tag(key_for("turn:lanes"));
    const std::vector<std::string_view> lanes = split(arrows, '|');
    if (!arrows.empty() && std::ssize(lanes) == flow.lanes)
      std::transform(lanes.begin(), lanes.end(), std::back_inserter(flow.arrows), parse_arrows);
  }

  void read_width() {
    const std::optional<double> width_m = parse_length_m(way_->tag("width"));
    road_.lane_width_m = width_m
                             ? std::clamp(*width_m / (road_.forward.lanes + road_.backward.lanes),
                                          kNarrowestLaneM, kWidestLaneM)
                             : kind_->lane_width_m;
  }

  void read_layer() {
    const bool is_bridge = !is_one_of(way_->tag("bridge"), {"", "no"});
    const bool is_tunnel = !is_one_of(way_->tag("tunnel"), {"", "no", "building_passage"});
    const std::int64_t implied = (is_bridge ? 1 : 0) - (is_tunnel ? 1 : 0);
    road_.layer = static_cast<int>(std::clamp<std::int64_t>(
        parse_integer(way_->tag("layer")).value_or(implied), -kMostLayers, kMostLayers));
  }

  void read_sidewalks() {
    const auto has_one = [&](std::string_view side) {
      for (const std::string& key : {fmt::format("sidewalk:{}", side), std::string("sidewalk:both"),
                                     std::string("sidewalk")}) {
        if (const std::string_view value = way_->tag(key); !value.empty())
          return value == side || is_one_of(value, {"both", "yes", "separate"});
      }
      return kind_->has_sidewalks && road_.layer == 0;
    };
    road_.has_left_sidewalk = has_one("left");
    road_.has_right_sidewalk = has_one("right");
  }

  const Way* way_;
  const RoadKind* kind_;
  Defects* defects_;
  RoadTags road_;
};

}  // namespace

std::optional<RoadTags> read_road_tags(const Way& way, Defects& defects) {
  const std::string_view highway = way.tag("highway");
  for (const RoadKind& kind : kRoadKinds) {
    if (kind.highway == highway && way.tag("area") != "yes")
      return TagReader(way, kind, defects).read();
  }
  return std::nullopt;
}

std::optional<double> parse_length_m(std::string_view text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::optional<double> number = parse_number(text.substr(0, digits));
  const std::string_view unit = trim(text.substr(digits));
  if (number && is_one_of(unit, {"", "m"})) return number;
  if (number && (unit == "ft" || unit.starts_with('\''))) return *number * kMetresPerFoot;
  return std::nullopt;
}

}  // namespace fourway::osm
